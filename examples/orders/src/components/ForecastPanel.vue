<script setup lang="ts">
import type { OffloadStatus } from 'pinia-offload'
import { count, roughMoney } from '../format'

defineProps<{
  outlook?: [low: number, high: number]
  /** The action's entry in `store.$offload`. A plain store has none. */
  status?: OffloadStatus
}>()
defineEmits<{ start: [years: number] }>()

const YEARS = 10_000
</script>

<template>
  <section class="card forecast">
    <h2>Next year, from {{ count(YEARS) }} simulations</h2>
    <div role="status">
      <progress v-if="status?.pending" aria-label="Forecast progress" :value="status.progress ?? 0" />
      <strong v-else-if="outlook">{{ roughMoney(outlook[0]) }} to {{ roughMoney(outlook[1]) }}</strong>
      <span v-else>A long job. Try scrolling meanwhile.</span>
    </div>
    <!-- One button for both jobs, so that the keyboard's focus stays where it is. -->
    <button name="forecast" @click="status?.pending ? status.cancel() : $emit('start', YEARS)">
      {{ status?.pending ? 'Cancel' : 'Run forecast' }}
    </button>
  </section>
</template>

<style scoped>
div {
  display: flex;
  align-items: center;
  height: 40px;
}

strong {
  font-size: 18px;
}

progress,
button {
  width: 100%;
  accent-color: var(--offload);
}

button {
  margin-bottom: 4px;
}
</style>
