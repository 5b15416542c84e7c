<script setup>
import ForecastPanel from './components/ForecastPanel.vue'
import FrameChart from './components/FrameChart.vue'
import FreezeScores from './components/FreezeScores.vue'
import ModeSwitch from './components/ModeSwitch.vue'
import OrderTable from './components/OrderTable.vue'
import OrderToolbar from './components/OrderToolbar.vue'
import RevenueSummary from './components/RevenueSummary.vue'
import { count } from './format.js'
import { useFrames } from './frames.js'
import { useRunner } from './runner.js'
import { useOrders } from './store.js'

const orders = useOrders()
const timeline = useFrames()
const { mode, busy, error, longestFrames, run } = useRunner(orders, timeline)
</script>

<template>
  <header>
    <div>
      <h1>{{ count(orders.rows.length) }} orders, one Pinia store</h1>
      <p>Sort a column, then flip the switch and sort again. Same actions, different thread.</p>
    </div>
    <ModeSwitch v-model="mode" />
  </header>

  <main>
    <FrameChart :timeline />
    <FreezeScores :longest-frames />

    <section class="card orders" aria-label="Orders" :aria-busy="busy">
      <OrderToolbar
        @search="(text, region) => run('search', text, region)"
        @reprice="run('reprice', $event)"
      />
      <p v-if="error" role="alert">{{ error }}</p>
      <OrderTable
        :rows="orders.visible"
        :order="orders.order"
        :filter="orders.filter"
        @sort="run('sort', $event)"
      />
    </section>

    <div class="side">
      <RevenueSummary :revenue="orders.revenue" :orders="orders.visible.length" />
      <ForecastPanel
        :outlook="orders.outlook"
        :status="orders.$offload.forecast"
        @start="run('forecast', $event)"
      />
    </div>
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
    order: 1;
  }
}
</style>
