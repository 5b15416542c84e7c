// @vitest-environment node
import { SourceMap } from 'node:module'
import { transformSync } from 'esbuild'
import { expect, it } from 'vitest'
import { compileProject } from './build.js'

const STORE = `import { defineStore } from 'pinia-offload'
import { sum, debounce } from 'lodash-es'
import dayjs from 'dayjs'
import utc from 'dayjs/plugin/utc'
import 'dayjs/locale/de'
import './theme.css'
import router from './router'; import Chart from 'chart'

document.title = 'Orders'
dayjs.extend(utc)
const RATE = 2, UNUSED = debounce(() => {})

export const useOrders = defineStore('orders', {
  state: () => ({ rows: [] }),
  getters: { total: (state) => sum(state.rows), path: () => router.path },
  actions: {
    work() {
      throw new Error(dayjs().format() + this.total * RATE)
    },
    leave() { router.push('/', new Chart()) },
  },
  offload: { work: true },
})`

it('puts into the worker only what the action reaches', async () => {
  const { code } = (await compileProject({ 'store.ts': STORE })).worker
  for (const needed of ['{ sum as', '.extend(utc', 'dayjs/locale/de', ' = 2']) expect(code).toContain(needed)
  for (const unneeded of ['router', 'chart', 'debounce', 'document', 'theme.css'])
    expect(code).not.toContain(unneeded)
})

it.each(['main', 'worker'])('maps the %s module back to the store file', async (side) => {
  const { code, map } = (await compileProject({ 'store.ts': STORE }))[side]
  const lines = code.split('\n')
  const line = lines.findIndex((each) => each.includes('new Error(dayjs'))
  const found = new SourceMap(map).findEntry(line, lines[line].indexOf('new Error'))
  expect(found).toMatchObject({ originalLine: 17, originalColumn: 12 })
  expect(found.originalSource).toMatch(/store\.ts$/)
  expect(line).toBe(17)
})

it('leaves alone a file that offloads nothing, and a function that needs importScripts', async () => {
  const text = `import { run } from 'pinia-offload'
    export const offload = (fn) => run(fn)
    run(() => _.sum([1]), [], { scripts: ['/lodash.js'] })`
  expect(await compileProject({ 'a.js': text })).toBeUndefined()
})

it('leaves alone a store whose pool has a worker module of its own', async () => {
  const files = {
    'store.js': `import { defineStore } from 'pinia-offload'; import { pool } from './pool'
      defineStore('it', { actions: { work() {} }, offload: { work: { pool } } })`,
    'pool.js': `import { createPool } from 'pinia-offload'; export const pool = createPool({ worker })`,
  }
  expect(await compileProject(files)).toBeUndefined()
})

it('leaves self-contained code to real threads where there is no bundle', async () => {
  const text = `import { run } from 'pinia-offload'\nrun((n) => n * 2, [1])`
  const { main } = await compileProject({ 'a.js': text }, { target: 'inline' })
  expect(main.code.trim()).toBe(text)
})

it("keeps the user's names as text", async () => {
  const name = JSON.stringify('a"\'`${b}\\</script>\n')
  const text = `import { defineStore } from 'pinia-offload'
    defineStore(${name}, { getters: { ${name}() {} }, actions: { work() {} }, offload: { work: true } })`
  const { main, worker } = await compileProject({ 'a.js': text })
  expect(worker.code).not.toContain('</script>')
  for (const { code } of [main, worker]) expect(transformSync(code).warnings).toEqual([])
})

it("declares a component's worker factory once, outside <script setup>", async () => {
  const text = `<script setup lang="ts">
import { useWorker } from 'pinia-offload/vue'
const double = (n: number) => n * 2
const job = useWorker((n: number) => double(n))
</script>`
  const { main, worker, language } = await compileProject({ 'A.vue': text })
  expect(main.code).toMatch(/<\/script>\s*<script lang="ts">\s*function __offloadWorker/)
  expect(worker.code).toContain(' = (n: number) => n * 2')
  expect(language).toBe('ts')
})
