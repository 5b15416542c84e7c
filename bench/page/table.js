import { computed, createApp, h } from 'vue'

const ROWS_SHOWN = 50

/** Mounts the first rows under a total that reads all of them, so that Vue tracks every row. */
export function mountTable(store) {
  const total = computed(() => store.rows.reduce((sum, row) => sum + row.total + row.qty, 0))
  const cells = (row) => Object.values(row).map((value) => h('td', String(value)))
  const rows = () => store.rows.slice(0, ROWS_SHOWN).map((row) => h('tr', { key: row.id }, cells(row)))
  createApp(() => h('table', [h('caption', total.value.toFixed(2)), h('tbody', rows())])).mount('#app')
}
