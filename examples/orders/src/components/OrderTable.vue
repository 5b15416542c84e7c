<script setup>
import { computed, onMounted, onUnmounted, ref, useTemplateRef, watch } from 'vue'
import { money } from '../format.js'

const { rows, order, filter } = defineProps({
  rows: { type: Array, required: true },
  order: { type: Object, required: true },
  filter: { type: Object, required: true },
})
defineEmits(['sort'])

const ROW_HEIGHT = 32
const SPARE_ROWS = 6
const COLUMNS = [
  { key: 'id', title: 'Order', class: 'optional quiet', show: (id) => `#${id}` },
  { key: 'product', title: 'Product' },
  { key: 'city', title: 'City' },
  { key: 'region', title: 'Region', class: 'optional quiet' },
  { key: 'qty', title: 'Qty', class: 'optional number' },
  { key: 'price', title: 'Price', class: 'optional number', show: money },
  { key: 'total', title: 'Total', class: 'number', show: money },
]

const scroller = useTemplateRef('scroller')
const scrollTop = ref(0)
const height = ref(0)

// Only the rows in view are in the document, and only they are tracked by Vue.
const first = computed(() => Math.max(0, Math.floor(scrollTop.value / ROW_HEIGHT) - SPARE_ROWS))
const inView = computed(() =>
  rows.slice(first.value, first.value + height.value / ROW_HEIGHT + 2 * SPARE_ROWS),
)

const direction = (key) => (order.key !== key ? undefined : order.descending ? 'descending' : 'ascending')

watch([() => order, () => filter], () => (scroller.value.scrollTop = scrollTop.value = 0))

const observer = new ResizeObserver(([entry]) => (height.value = entry.contentRect.height))
onMounted(() => observer.observe(scroller.value))
onUnmounted(() => observer.disconnect())
</script>

<template>
  <div
    ref="scroller"
    role="table"
    tabindex="0"
    aria-label="Orders"
    :aria-rowcount="rows.length + 1"
    :style="{ '--row-height': `${ROW_HEIGHT}px` }"
    @scroll="scrollTop = $event.target.scrollTop"
  >
    <div role="row" class="head" aria-rowindex="1">
      <div
        v-for="column in COLUMNS"
        :key="column.key"
        role="columnheader"
        :class="column.class"
        :aria-sort="direction(column.key)"
      >
        <button :name="column.key" @click="$emit('sort', column.key)">{{ column.title }}</button>
      </div>
    </div>
    <div
      role="rowgroup"
      :style="{ height: `${rows.length * ROW_HEIGHT}px`, paddingTop: `${first * ROW_HEIGHT}px` }"
    >
      <div v-for="(row, index) in inView" :key="index" role="row" :aria-rowindex="first + index + 2">
        <div v-for="{ key, show = String, class: classes } in COLUMNS" :key role="cell" :class="classes">
          {{ show(row[key]) }}
        </div>
      </div>
    </div>
    <p v-if="!rows.length">No order matches “{{ filter.words.join(' ') }}”.</p>
  </div>
</template>

<style scoped>
[role='table'] {
  flex: 1 0 340px;
  contain: strict;
  overflow: auto;
  /* The rows are swapped as they scroll, and the browser must not move the view to follow one. */
  overflow-anchor: none;
}

[role='row'] {
  display: grid;
  grid-template-columns: 5fr 9fr 6fr 6fr 3.5fr 6fr 7fr;
  gap: 8px;
  align-items: center;
  height: var(--row-height);
  padding: 0 16px;
  border-bottom: 1px solid var(--raised);
}

[role='row'] > * {
  /* Room for a letter that reaches out to the left, such as J. */
  margin-left: -2px;
  padding-left: 2px;
  overflow: hidden;
  text-overflow: ellipsis;
  white-space: nowrap;
}

.head {
  position: sticky;
  top: 0;
  background: var(--raised);
}

.quiet {
  color: var(--muted);
}

button {
  width: 100%;
  min-height: var(--row-height);
  padding: 0;
  border: 0;
  color: var(--muted);
  font-weight: 600;
  text-align: inherit;
}

button:hover,
[aria-sort] button {
  color: var(--text);
}

[aria-sort='ascending'] button::after {
  content: ' ↑' / '';
}

[aria-sort='descending'] button::after {
  content: ' ↓' / '';
}

p {
  padding: 48px 16px;
  color: var(--muted);
  text-align: center;
  overflow-wrap: anywhere;
}

@media (width < 640px) {
  [role='row'] {
    grid-template-columns: 3fr 2fr 2fr;
  }

  .optional {
    display: none;
  }
}
</style>
