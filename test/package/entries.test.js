// @vitest-environment node
import { existsSync } from 'node:fs'
import { readdir } from 'node:fs/promises'
import { join } from 'node:path'
import { beforeAll, describe, expect, it } from 'vitest'
import { bundleImport } from '../../scripts/bundle-import.js'
import { createApp } from '../support/package.js'

/** Runs a module in the app, and gives what it prints as JSON. */
async function evaluate(app, code) {
  await app.write('main.js', code)
  const { stdout, stderr } = await app.node('main.js')
  expect(stderr).toBe('')
  return JSON.parse(stdout)
}

describe('the package with no peer installed', () => {
  let app
  beforeAll(async () => {
    app = await createApp()
    return app.remove
  })

  it('brings only Comlink, Immer, and the part of Babel that the plugin uses', async () => {
    const names = await readdir(join(app.root, 'node_modules'))
    const isBabels = (name) => /^(@babel|@jridgewell|debug|ms|jsesc|js-tokens|picocolors)$/.test(name)
    const others = names.filter((name) => !name.startsWith('.') && !isBabels(name))
    expect(others).toEqual(['comlink', 'immer', 'pinia-offload'])
  })

  it('holds each page and picture that its README links to', async () => {
    const readme = await app.read('node_modules/pinia-offload/README.md')
    const links = [...readme.matchAll(/\]\(([\w./-]+\.(?:md|png|svg))[#)]/g)].map(([, path]) => path)
    expect(links).toContain('docs/stores.md')
    expect(links.filter((path) => !existsSync(join(app.root, 'node_modules/pinia-offload', path)))).toEqual(
      [],
    )
  })

  it('runs /core, /http and /worker', async () => {
    await app.write('worker.js', `import { serve } from 'pinia-offload/worker'; serve({}); console.log(2)`)
    await app.write(
      'main.js',
      `import { Worker } from 'node:worker_threads'
      import { run } from 'pinia-offload/core'
      import { createHttp } from 'pinia-offload/http'
      const worker = new Worker('./worker.js', { stdout: true })
      const [served] = await worker.stdout.take(1).toArray()
      await worker.terminate()
      const { data } = await createHttp().get('data:application/json,3')
      console.log(await run((a) => a + 1, [0]), Number(served), data)`,
    )
    expect((await app.node('main.js')).stdout).toBe('1 2 3\n')
  })

  it('can be required from CommonJS', async () => {
    const { stdout } = await app.node(
      '--eval',
      `require('pinia-offload/core').run(() => 'ran').then(console.log)`,
    )
    expect(stdout).toBe('ran\n')
  })

  it.each([
    ['bundler', 'preserve'],
    ['nodenext', 'nodenext'],
  ])('has types for those entries that need no other package (%s)', async (moduleResolution, module) => {
    const compilerOptions = {
      moduleResolution,
      module,
      target: 'es2022',
      strict: true,
      noEmit: true,
      types: [],
    }
    await app.write('tsconfig.json', JSON.stringify({ compilerOptions, files: ['types.ts'] }))
    await app.write(
      'types.ts',
      `import { run } from 'pinia-offload/core'
      export * from 'pinia-offload/http'
      export * from 'pinia-offload/worker'
      // @ts-expect-error The result is a number.
      export const text: Promise<string> = run(() => 1)`,
    )
    expect((await app.node(join(process.cwd(), 'node_modules/typescript/bin/tsc'))).stdout).toBe('')
  })
})

describe('the entries', () => {
  let app
  beforeAll(async () => {
    app = await createApp({ link: ['vue', 'pinia', 'vuex'] })
    return app.remove
  })

  const CALLS = `
    import { createPinia } from 'pinia'
    import * as main from 'pinia-offload'
    import * as core from 'pinia-offload/core'
    import { createHttp } from 'pinia-offload/http'
    import plugin from 'pinia-offload/vue'
    import { serve } from 'pinia-offload/worker'
    import { withOffload } from 'pinia-offload/vuex'
    import { createStore } from 'vuex'

    const actions = { threadId: () => process.getBuiltinModule('worker_threads').threadId }
    const offload = { threadId: true }
    const useStore = main.defineStore('store', { actions, offload })
    const calls = [
      () => core.run(actions.threadId),
      () => main.run(actions.threadId),
      () => plugin.run(actions.threadId),
      () => useStore(createPinia()).threadId(),
      () => createStore(withOffload({ actions, offload })).dispatch('threadId'),
    ]`

  it('share one default pool', async () => {
    const code = `${CALLS}
      core.configure({ size: 1 })
      console.log(JSON.stringify(await Promise.all(calls.map((call) => call()))))`
    expect(await evaluate(app, code)).toEqual([1, 1, 1, 1, 1])
  })

  it('share one OffloadError', async () => {
    const code = `${CALLS}
      const mistakes = [
        () => main.run(1),
        () => main.defineStore('wrong', { offload: 1 }),
        () => plugin.run(1),
        () => withOffload({ offload: 1 }),
        () => createHttp(1),
        () => serve({}),
      ]
      const errors = await Promise.all(mistakes.map((mistake) => (async () => mistake())().catch((error) => error)))
      console.log(JSON.stringify([
        main.OffloadError === core.OffloadError,
        ...errors.map((error) => error instanceof core.OffloadError),
      ]))`
    expect(await evaluate(app, code)).toEqual(Array(7).fill(true))
  })

  it('start nothing, read no browser global and add none, when they are imported', async () => {
    const code = `
      // Vue and Pinia do look for a window, so they are loaded first.
      await Promise.all([import('vue'), import('pinia')])
      const touched = []
      process.on('worker', () => touched.push('a worker thread'))
      for (const name of [
        'window', 'self', 'document', 'navigator', 'location', 'localStorage', 'Worker', 'MessageChannel', 'Blob',
        'fetch', 'XMLHttpRequest', 'addEventListener', 'postMessage', 'scheduler', 'requestAnimationFrame',
        'requestIdleCallback',
      ]) {
        Object.defineProperty(globalThis, name, { get: () => void touched.push(name) })
      }
      for (const name of ['setTimeout', 'setInterval', 'setImmediate']) globalThis[name] = () => touched.push(name)
      const before = new Set(Reflect.ownKeys(globalThis))
      for (const entry of ['', '/core', '/vue', '/vuex', '/http', '/worker']) await import('pinia-offload' + entry)
      const added = Reflect.ownKeys(globalThis).filter((name) => !before.has(name)).map(String)
      process.on('exit', () => console.log(JSON.stringify({ touched, added })))`
    expect(await evaluate(app, code)).toEqual({ touched: [], added: [] })
  })

  // Words that minifying keeps: two from the HTTP client, and one from its worker.
  const HTTP = /validateStatus|HttpError|getAllResponseHeaders/g

  async function httpWordsIn(entry) {
    const files = await bundleImport('*', entry, app.root)
    return new Set(files.flatMap(({ code }) => code.match(HTTP) ?? []))
  }

  it.each(['', '/core', '/vue', '/vuex', '/worker'])(
    'ship none of /http in pinia-offload%s',
    async (entry) => {
      expect((await httpWordsIn('pinia-offload/http')).size).toBe(3)
      expect([...(await httpWordsIn(`pinia-offload${entry}`))]).toEqual([])
    },
  )
})
