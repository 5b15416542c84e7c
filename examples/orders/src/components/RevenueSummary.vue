<script setup lang="ts">
import { computed } from 'vue'
import { REGIONS } from '../data'
import { count, roughMoney } from '../format'

const { revenue } = defineProps<{ revenue: Record<string, number>; orders: number }>()

const amounts = computed(() => REGIONS.map((region) => revenue[region] ?? 0))
const total = computed(() => amounts.value.reduce((sum, amount) => sum + amount))
const largest = computed(() => Math.max(1, ...amounts.value))
</script>

<template>
  <section class="card summary">
    <div role="status">
      <h2>Revenue from {{ count(orders) }} {{ orders === 1 ? 'order' : 'orders' }}</h2>
      <strong class="result">{{ roughMoney(total) }}</strong>
    </div>
    <ul class="result">
      <li v-for="(region, index) in REGIONS" :key="region">
        {{ region }}
        <span class="bar" :style="{ scale: `${amounts[index] / largest} 1` }" />
        <span class="number">{{ roughMoney(amounts[index]) }}</span>
      </li>
    </ul>
  </section>
</template>

<style scoped>
.summary {
  display: flex;
  flex-direction: column;
}

strong {
  font-size: 28px;
  letter-spacing: -0.02em;
}

ul {
  display: grid;
  flex: 1;
  max-height: 320px;
  padding: 4px 0 0;
}

li {
  display: grid;
  grid-template-columns: 68px 1fr 72px;
  gap: 8px;
  align-items: center;
  min-height: 26px;
}

.bar {
  height: 8px;
  border-radius: 2px;
  background: var(--smooth);
  transform-origin: left;
}

@media (prefers-reduced-motion: no-preference) {
  .bar {
    transition: scale 0.25s;
  }
}
</style>
