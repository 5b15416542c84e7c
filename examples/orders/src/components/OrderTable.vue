<script setup lang="ts">
import { computed, onMounted, onUnmounted, ref, useTemplateRef, watch } from 'vue'
import type { Order } from '../data'
import { money } from '../format'
import type { SortKey } from '../store'

const { rows, query, region, sortKey, descending } = defineProps<{
  rows: Order[]
  query: string
  region: string
  sortKey: SortKey
  descending: boolean
  /** Whether `rows` is about to be replaced. */
  pending: boolean
}>()
const emit = defineEmits<{ sort: [key: SortKey]; edit: [row: Order, qty: number] }>()

const ROW_HEIGHT = 32
const SPARE_ROWS = 6
const COLUMNS: { key: SortKey; title: string; class?: string; show?: (row: Order) => string }[] = [
  { key: 'id', title: 'Order', class: 'optional quiet', show: ({ id }) => `#${id}` },
  { key: 'product', title: 'Product', show: ({ product }) => product },
  { key: 'city', title: 'City', class: 'optional', show: ({ city }) => city },
  { key: 'region', title: 'Region', class: 'optional quiet', show: ({ region }) => region },
  { key: 'qty', title: 'Qty', class: 'number' },
  { key: 'price', title: 'Price', class: 'optional number', show: ({ price }) => money(price) },
  { key: 'total', title: 'Total', class: 'number', show: ({ qty, price }) => money(qty * price) },
]

const scroller = useTemplateRef('scroller')
const scrollTop = ref(0)
const height = ref(0)

// Only the rows in view are in the document.
const first = computed(() => Math.max(0, Math.floor(scrollTop.value / ROW_HEIGHT) - SPARE_ROWS))
const inView = computed(() =>
  rows.slice(first.value, first.value + height.value / ROW_HEIGHT + 2 * SPARE_ROWS),
)

const direction = (key: SortKey) => (sortKey !== key ? undefined : descending ? 'descending' : 'ascending')

function edit(row: Order, { target }: Event) {
  const input = target as HTMLInputElement
  if (input.validity.valid) emit('edit', row, input.valueAsNumber)
  else input.valueAsNumber = row.qty
}

watch(
  () => [query, region, sortKey, descending],
  () => (scroller.value!.scrollTop = scrollTop.value = 0),
)

const observer = new ResizeObserver(([entry]) => (height.value = entry.contentRect.height))
onMounted(() => observer.observe(scroller.value!))
onUnmounted(() => observer.disconnect())
</script>

<template>
  <div
    ref="scroller"
    role="table"
    :class="{ pending }"
    tabindex="0"
    aria-label="Orders"
    :aria-rowcount="rows.length + 1"
    :style="{ '--row-height': `${ROW_HEIGHT}px` }"
    @scroll="scrollTop = scroller!.scrollTop"
  >
    <div role="row" class="head" aria-rowindex="1">
      <div
        v-for="column in COLUMNS"
        :key="column.key"
        role="columnheader"
        :class="column.class"
        :aria-sort="direction(column.key)"
      >
        <button :name="column.key" @click="emit('sort', column.key)">{{ column.title }}</button>
      </div>
    </div>
    <div
      role="rowgroup"
      class="result"
      :style="{ height: `${rows.length * ROW_HEIGHT}px`, paddingTop: `${first * ROW_HEIGHT}px` }"
    >
      <div v-for="(row, index) in inView" :key="row.id" role="row" :aria-rowindex="first + index + 2">
        <div v-for="{ key, show, class: classes } in COLUMNS" :key role="cell" :class="classes">
          <template v-if="show">{{ show(row) }}</template>
          <input
            v-else
            type="number"
            min="0"
            max="999"
            required
            :value="row.qty"
            :aria-label="`Quantity of order ${row.id}`"
            @change="edit(row, $event)"
          />
        </div>
      </div>
    </div>
    <p v-if="!rows.length">{{ pending ? 'Loading…' : `No order matches “${query}”.` }}</p>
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
  grid-template-columns: 5fr 9fr 6fr 6fr 4.5fr 6fr 7fr;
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
  z-index: 1;
  background: var(--raised);
}

.quiet {
  color: var(--muted);
}

input {
  width: 100%;
  max-width: 56px;
  min-height: 24px;
  padding: 0 6px;
  border-radius: 6px;
  background: none;
  text-align: right;
  appearance: textfield;
}

input::-webkit-inner-spin-button {
  display: none;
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
    grid-template-columns: 6fr 3fr 4fr;
  }

  .optional {
    display: none;
  }
}
</style>
