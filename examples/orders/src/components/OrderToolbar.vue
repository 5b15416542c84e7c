<script setup lang="ts">
import { REGIONS } from '../data'

const emit = defineEmits<{ reprice: [percent: number] }>()
const query = defineModel<string>('query', { required: true })
const region = defineModel<string>('region', { required: true })
</script>

<template>
  <div>
    <input v-model="query" type="search" aria-label="Search orders" placeholder="Try “oak lamp”" />
    <select v-model="region" aria-label="Region">
      <option value="">All regions</option>
      <option v-for="name in REGIONS" :key="name">{{ name }}</option>
    </select>
    <button name="discount" @click="emit('reprice', -5)">Prices −5%</button>
    <button name="raise" @click="emit('reprice', 5)">Prices +5%</button>
  </div>
</template>

<style scoped>
div {
  display: flex;
  flex-wrap: wrap;
  gap: 8px;
  padding: 12px;
}

select,
button {
  flex: 1 0 auto;
  padding: 0 10px;
}

input {
  flex: 100 1 240px;
  min-width: 0;
  background: var(--page);
}

@media (width < 640px) {
  input {
    flex-basis: 50%;
  }

  button {
    flex-basis: 40%;
  }
}
</style>
