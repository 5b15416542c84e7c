<script setup>
import { onMounted, onUnmounted, useTemplateRef } from 'vue'
import { drawFrames } from '../draw-frames.js'

const { timeline } = defineProps({ timeline: { type: Object, required: true } })
const canvas = useTemplateRef('canvas')

const view = { width: 0, height: 0, colours: {} }
let request

const observer = new ResizeObserver(([{ target, contentRect }]) => {
  view.width = contentRect.width
  view.height = contentRect.height
  target.width = view.width * devicePixelRatio
  target.height = view.height * devicePixelRatio
  target.getContext('2d').scale(devicePixelRatio, devicePixelRatio)
})

function draw() {
  drawFrames(canvas.value.getContext('2d'), view, timeline)
  request = requestAnimationFrame(draw)
}

onMounted(() => {
  const style = getComputedStyle(canvas.value)
  for (const name of ['line', 'muted', 'smooth', 'slow', 'main', 'worker']) {
    view.colours[name] = style.getPropertyValue(`--${name}`)
  }
  observer.observe(canvas.value)
  draw()
})

onUnmounted(() => {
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
