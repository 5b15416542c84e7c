<script setup lang="ts">
import { MODES, type Mode } from '../modes'

const mode = defineModel<Mode>()
</script>

<template>
  <div role="radiogroup" aria-label="Kind of store">
    <label v-for="(label, value) in MODES" :key="value" :style="{ '--colour': `var(--${value})` }">
      <input v-model="mode" type="radio" name="mode" :value />
      {{ label }}
    </label>
  </div>
</template>

<style scoped>
div {
  display: flex;
  flex: 0 1 300px;
  padding: 4px;
  border: 1px solid var(--line);
  border-radius: 24px;
  background: var(--card);
}

label {
  position: relative;
  flex: 1;
  padding: 8px;
  border-radius: 20px;
  color: var(--muted);
  font-weight: 600;
  text-align: center;
}

label:has(:checked) {
  background: var(--colour);
  color: var(--page);
}

label:has(:focus-visible) {
  outline: 2px solid var(--text);
  outline-offset: 2px;
}

input {
  position: absolute;
  inset: 0;
  width: 100%;
  opacity: 0;
  cursor: pointer;
}

@media (width < 860px) {
  div {
    flex-grow: 1;
  }
}
</style>
