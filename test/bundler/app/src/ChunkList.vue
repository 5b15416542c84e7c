<script setup lang="ts">
import { chunk } from 'lodash-es'
import { useWorker } from 'pinia-offload/vue'

const SIZE = 2
const { run, data } = useWorker((items: number[]) => chunk(items, SIZE).join(' | '))
</script>

<template>
  <button @click="run([1, 2, 3])">Split</button>
  <output v-if="data">{{ data }}</output>
</template>
