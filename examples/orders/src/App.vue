<script setup lang="ts">
import { computed, ref, watch } from 'vue'
import ForecastPanel from './components/ForecastPanel.vue'
import FrameChart from './components/FrameChart.vue'
import FreezeScores from './components/FreezeScores.vue'
import ModeSwitch from './components/ModeSwitch.vue'
import OrderTable from './components/OrderTable.vue'
import OrderToolbar from './components/OrderToolbar.vue'
import RevenueSummary from './components/RevenueSummary.vue'
import { useComparison } from './comparison'
import { count } from './format'
import { useFrames } from './frames'

const timeline = useFrames()
const { mode, orders, busy, error, longestFrames, track } = useComparison(timeline)
const pending = computed(() => !!orders.value.$offload?.visible.pending)
const fault = computed(() => error.value || orders.value.$offload?.visible.error)

const outlook = ref<[number, number]>()
const forecast = (years: number) =>
  track('forecast', async () => (outlook.value = await orders.value.forecast(years)))
watch(
  () => orders.value.revenue,
  () => (outlook.value = undefined),
)
</script>

<template>
  <header>
    <div>
      <h1>{{ count(orders.rows.length) }} orders, one Pinia store</h1>
      <p>
        Type, sort or edit a quantity. Then flip the switch and do it again: the store's code is the same.
      </p>
    </div>
    <ModeSwitch v-model="mode" />
  </header>

  <main>
    <FrameChart :timeline />
    <FreezeScores :longest-frames />

    <!-- Before the table, so that the keyboard need not pass every row to get here. -->
    <div class="side">
      <RevenueSummary :class="{ pending }" :revenue="orders.revenue" :orders="orders.visible.length" />
      <ForecastPanel :outlook :status="orders.$offload?.forecast" @start="forecast" />
    </div>

    <section class="card orders" aria-label="Orders" :aria-busy="busy">
      <OrderToolbar
        v-model:query="orders.query"
        v-model:region="orders.region"
        @update:query="track('type')"
        @update:region="track('filter')"
        @reprice="(percent) => track('reprice', () => orders.reprice(percent))"
      />
      <p v-if="fault" role="alert">{{ fault }}</p>
      <OrderTable
        :rows="orders.visible"
        :query="orders.query"
        :region="orders.region"
        :sort-key="orders.sortKey"
        :descending="orders.descending"
        :pending
        @sort="(key) => track('sort', () => orders.sortBy(key))"
        @edit="(row, qty) => track('edit', () => (row.qty = qty))"
      />
    </section>
  </main>
</template>

<style scoped>
header {
  display: flex;
  flex-wrap: wrap;
  gap: 12px 24px;
  align-items: center;
  justify-content: space-between;
}

h1 {
  font-size: clamp(17px, 4.9vw, 22px);
  letter-spacing: -0.02em;
}

header p {
  color: var(--muted);
}

main {
  display: grid;
  flex: 1;
  grid-template: auto 1fr / minmax(0, 1fr) 300px;
  gap: 12px;
}

.orders {
  display: flex;
  flex-direction: column;
  padding: 0;
  overflow: hidden;
}

[role='alert'] {
  padding: 0 16px 12px;
  color: var(--slow);
}

.side {
  display: grid;
  grid-area: 2 / 2;
  grid-template-rows: 1fr auto;
  gap: 12px;
}

@media (width < 860px) {
  main {
    grid-template: none / minmax(0, 1fr);
  }

  /* The table comes straight after the chart, so that one screen shows both cause and effect. */
  .scores,
  .side {
    grid-area: auto;
    order: 1;
  }
}
</style>
