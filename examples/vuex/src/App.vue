<script setup lang="ts">
import { offloadStatus } from 'pinia-offload/vuex'
import { computed, onScopeDispose, ref } from 'vue'
import { useStore } from 'vuex'
import type { Route } from './store'

const store = useStore<{ route: Route }>()
const status = offloadStatus(store, 'route/shorten')
const stops = computed(() => store.state.route.stops)

const mutations = ref<Record<string, number>>({})
onScopeDispose(store.subscribe(({ type }) => (mutations.value[type] = (mutations.value[type] ?? 0) + 1)))

// A failure shows through `status.error`, and cancelling is no failure.
const shorten = () => store.dispatch('route/shorten', 40).catch(() => {})
</script>

<template>
  <h1>A delivery route in a strict Vuex store</h1>
  <p>The action shortens the route in a worker, and commits after each round.</p>
  <div class="bar">
    <button id="shorten" :disabled="status.pending" @click="shorten">Shorten</button>
    <button id="cancel" :disabled="!status.pending" @click="status.cancel()">Cancel</button>
    <button id="scatter" :disabled="status.pending" @click="store.commit('route/scatter')">New stops</button>
    <progress :value="status.progress" aria-label="Progress" />
    <output>{{ store.getters['route/length'].toFixed(0) }} km</output>
  </div>
  <p v-if="status.error" role="alert">{{ (status.error as Error).message }}</p>
  <svg viewBox="-2 -2 104 64" role="img" aria-label="The route">
    <polygon :points="stops.map(({ x, y }) => `${x},${y}`).join(' ')" />
    <circle v-for="({ x, y }, index) in stops" :key="index" :cx="x" :cy="y" r="0.4" />
  </svg>
  <p id="mutations">
    Seen by <code>store.subscribe</code>:
    <code v-for="(count, type) in mutations" :key="type">{{ type }} × {{ count }}</code>
    <template v-if="!Object.keys(mutations).length">nothing yet</template>
  </p>
</template>

<style>
:root {
  color-scheme: dark;
  background: #0e131b;
  color: #e9eef5;
  font:
    15px/1.5 system-ui,
    sans-serif;
}
#app {
  max-width: 820px;
  margin: auto;
  padding: 8px;
}
h1 {
  margin-bottom: 0;
  font-size: 22px;
}
p {
  color: #97a5b9;
}
[role='alert'] {
  color: #ff6b7d;
}
code {
  padding: 2px 4px;
  color: #e9eef5;
}
button {
  padding: 6px 14px;
  font: inherit;
}
.bar {
  display: flex;
  flex-wrap: wrap;
  align-items: center;
  gap: 8px;
  margin-bottom: 12px;
}
progress {
  flex: 1;
  accent-color: #4ade9b;
}
output {
  min-width: 5em;
  font-weight: 600;
  font-variant-numeric: tabular-nums;
  text-align: right;
}
svg {
  border-radius: 12px;
  background: #171e29;
}
polygon {
  fill: none;
  stroke: #4ade9b;
  stroke-width: 0.2;
}
circle {
  fill: #e9eef5;
}
</style>
