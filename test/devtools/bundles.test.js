// @vitest-environment node
import { join } from 'node:path'
import { build as esbuild } from 'esbuild'
import { build as vite } from 'vite'
import { afterAll, beforeAll, describe, expect, it, onTestFinished, vi } from 'vitest'
import webpack from 'webpack'
import { createApp } from '../support/package.js'

/** Text that survives minifying, from each file of src/devtools and of src/patches. */
const DEVTOOLS = [
  'Could not show a call', // index
  'packageName:"pinia-offload"', // connection
  'Offloaded calls', // timeline
  'Filter by action or getter', // inspector
  'Queued and running', // nodes
  'more item', // preview
  'queueing', // trace
  'cost the main thread', // hint
  'computed on"', // computation
  'blocked the page', // plain-members
  'did not await', // checks/unawaited
  'got an old value', // checks/pending-reads
  'is the global of that name', // checks/outside-names
  'stackTraceLimit",', // checks/stack
  'ID_Continue}$]+|=>', // checks/free-names
]
const PATCHES = ['"compare"', '.affected']

const PEERS = ['vue', 'pinia', 'vuex']
let app

const BUNDLERS = {
  async esbuild(entry, mode) {
    const define = { 'process.env.NODE_ENV': JSON.stringify(mode) }
    const options = { bundle: true, minify: true, write: false, format: 'esm', external: PEERS, define }
    return (await esbuild({ entryPoints: [entry], ...options })).outputFiles[0].text
  },
  async vite(input, mode) {
    vi.stubEnv('NODE_ENV', mode)
    onTestFinished(() => vi.unstubAllEnvs())
    const build = { write: false, rollupOptions: { input, external: PEERS } }
    return (await vite({ root: app.root, configFile: false, logLevel: 'error', mode, build })).output[0].code
  },
  async webpack(entry, nodeEnv) {
    const options = { mode: 'production', entry, externals: PEERS, optimization: { nodeEnv } }
    await new Promise((resolve, reject) =>
      webpack({ ...options, output: { path: join(app.root, 'out') } }, (error, stats) =>
        error || stats.hasErrors() ? reject(error ?? new Error(stats.toString())) : resolve(),
      ),
    )
    return app.read('out/main.js')
  },
}

// The app has no @vue/devtools-api, so a bundler would fail on an import of it.
beforeAll(async () => {
  app = await createApp({
    link: PEERS,
    files: {
      'stores.js': `
        import { defineStore } from 'pinia-offload'
        import { withOffload } from 'pinia-offload/vuex'
        globalThis.kept = [defineStore, withOffload]`,
      'listener.js': `import { onCommit } from 'pinia-offload'; globalThis.kept = onCommit`,
      'node.js': `
        import { createPinia } from 'pinia'
        import { defineStore } from 'pinia-offload'
        const useStore = defineStore('node', { actions: { double: (n) => n * 2 }, offload: { double: true } })
        console.log(await useStore(createPinia()).double(21))`,
    },
  })
})
afterAll(() => app.remove())

describe.each(Object.keys(BUNDLERS))('%s', (bundler) => {
  async function found(file, mode) {
    const code = (await BUNDLERS[bundler](join(app.root, file), mode)).replaceAll('`', '"')
    return [...DEVTOOLS, ...PATCHES].filter((text) => code.includes(text))
  }

  it(
    'bundles devtools and patches in development, and neither in production',
    { timeout: 180_000 },
    async () => {
      expect(await found('stores.js', 'development')).toEqual([...DEVTOOLS, ...PATCHES])
      expect(await found('stores.js', 'production')).toEqual([])
    },
  )

  it('bundles patches alone for onCommit', { timeout: 180_000 }, async () => {
    expect(await found('listener.js', 'production')).toEqual(PATCHES)
  })
})

it('runs in plain Node in development, says nothing, and exits', async () => {
  expect(await app.node('node.js')).toEqual({ stdout: '42\n', stderr: '' })
})
