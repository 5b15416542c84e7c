<script setup lang="ts">
import type { LongestFrames } from '../comparison'
import { count } from '../format'
import { MODES } from '../modes'

defineProps<{ longestFrames: LongestFrames }>()

const INTERACTIONS = {
  type: 'Type',
  sort: 'Sort',
  edit: 'Edit a cell',
  reprice: 'Reprice',
  forecast: 'Forecast',
}

const show = (ms?: number) => (ms === undefined ? '–' : `${count(ms)} ms`)
</script>

<template>
  <section class="card scores">
    <h2 id="scores">Longest frame in the last run</h2>
    <table aria-labelledby="scores">
      <thead>
        <tr>
          <td />
          <th v-for="(label, mode) in MODES" :key="mode" class="number" :style="{ color: `var(--${mode})` }">
            {{ label }}
          </th>
        </tr>
      </thead>
      <tbody>
        <tr v-for="(label, name) in INTERACTIONS" :key="name">
          <th scope="row">{{ label }}</th>
          <td v-for="(_, mode) in MODES" :key="mode" class="number">
            {{ show(longestFrames[mode][name]) }}
          </td>
        </tr>
      </tbody>
    </table>
  </section>
</template>

<style scoped>
table {
  width: 100%;
  margin-top: 6px;
  border-collapse: collapse;
  table-layout: fixed;
}

tr {
  height: 22px;
}

thead th {
  font-size: 13px;
  font-weight: 600;
  white-space: nowrap;
}

tbody th {
  font-weight: 400;
  text-align: left;
}
</style>
