<script setup lang="ts">
import { onMounted, onUnmounted, useTemplateRef } from 'vue'
import { drawFrames, type View } from '../draw-frames'
import type { Timeline } from '../frames'

const { timeline } = defineProps<{ timeline: Timeline }>()
const canvas = useTemplateRef('canvas')

const view: View = { width: 0, height: 0, colours: {} }
const scheme = matchMedia('(prefers-color-scheme: light)')
let context: CanvasRenderingContext2D
let request: number

const observer = new ResizeObserver(([{ contentRect }]) => {
  view.width = contentRect.width
  view.height = contentRect.height
  context.canvas.width = view.width * devicePixelRatio
  context.canvas.height = view.height * devicePixelRatio
  context.scale(devicePixelRatio, devicePixelRatio)
})

function readColours() {
  const style = getComputedStyle(context.canvas)
  for (const name of ['line', 'muted', 'smooth', 'slow', 'plain', 'offload']) {
    view.colours[name] = style.getPropertyValue(`--${name}`)
  }
}

function draw() {
  drawFrames(context, view, timeline)
  request = requestAnimationFrame(draw)
}

onMounted(() => {
  context = canvas.value!.getContext('2d')!
  scheme.addEventListener('change', readColours)
  readColours()
  observer.observe(context.canvas)
  draw()
})

onUnmounted(() => {
  scheme.removeEventListener('change', readColours)
  observer.disconnect()
  cancelAnimationFrame(request)
})
</script>

<template>
  <section class="card">
    <h2>Frame times, live. <span>Red</span> is a frozen page.</h2>
    <canvas ref="canvas" role="img" aria-label="Chart of recent frame times" />
  </section>
</template>

<style scoped>
span {
  color: var(--slow);
}

canvas {
  display: block;
  width: 100%;
  height: 136px;
}
</style>
