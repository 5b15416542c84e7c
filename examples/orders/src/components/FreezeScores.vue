<script setup>
import { count } from '../format.js'
import { MODES } from '../runner.js'

defineProps({ longestFrames: { type: Object, required: true } })

const ACTIONS = { sort: 'Sort', search: 'Search', reprice: 'Reprice', forecast: 'Forecast' }

const show = (ms) => (ms === undefined ? '–' : `${count(ms)} ms`)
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
        <tr v-for="(label, action) in ACTIONS" :key="action">
          <th scope="row">{{ label }}</th>
          <td v-for="(_, mode) in MODES" :key="mode" class="number">
            {{ show(longestFrames[mode][action]) }}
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
  height: 26px;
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
