// @vitest-environment node
import { readFile } from 'node:fs/promises'
import { resolve } from 'node:path'
import { publint } from 'publint'
import { formatMessage } from 'publint/utils'
import { describe, expect, it, onTestFinished } from 'vitest'
import { codeIn } from '../support/docs.js'
import { createEmptyApp, packedTarball } from '../support/package.js'

async function emptyApp() {
  const app = await createEmptyApp()
  onTestFinished(app.remove)
  return app
}

describe('the tarball', { timeout: 300_000 }, () => {
  it('passes publint, suggestions included', async () => {
    const tarball = new Uint8Array(await readFile(await packedTarball())).buffer
    const { messages, pkg } = await publint({ pack: { tarball }, strict: true })
    expect(messages.map((message) => formatMessage(message, pkg))).toEqual([])
  })

  it('passes are-the-types-wrong', async () => {
    const app = await emptyApp()
    // The one rule left out only says that the package is ESM.
    const options = ['--ignore-rules', 'cjs-resolves-to-esm', '--no-definitely-typed']
    const { stdout } = await app.node(resolve('node_modules/.bin/attw'), await packedTarball(), ...options)
    expect(stdout).toContain('pinia-offload/webpack')
  })
})

describe('the optional peers', { timeout: 300_000 }, () => {
  /** Resolves an app's packages, adds the tarball, and gives the names that this has added. */
  async function addTo(manifest) {
    const app = await emptyApp()
    const names = async () => Object.keys(JSON.parse(await app.read('package-lock.json')).packages)
    await app.write('package.json', JSON.stringify(manifest))
    await app.install('--package-lock-only')
    const before = await names()
    await app.install('--package-lock-only', await packedTarball())
    // Babel's scope analysis, which the bundler plugin uses, brings its own parts.
    const isBabels = (name) => /@babel|@jridgewell|\/(?:debug|ms|jsesc|js-tokens|picocolors)$/.test(name)
    return (await names()).filter((name) => !before.includes(name) && !isBabels(name))
  }

  const OWN = ['node_modules/comlink', 'node_modules/immer', 'node_modules/pinia-offload']
  const VUEX_3 = { vue: '2.7.16', vuex: '3.6.2' }

  it.each([
    { vue: '3.5.48', pinia: '3.0.4', vite: '5.4.21' },
    { vue: '3.5.48', vuex: '4.1.0', unplugin: '1.16.1' },
    { vue: '2.7.16' },
  ])('neither conflict with %o nor are installed', async (dependencies) => {
    expect(await addTo({ dependencies })).toEqual(OWN)
  })

  it('refuse a version that stores do not work with, until it is overridden as the docs say', async () => {
    await expect(addTo({ dependencies: VUEX_3 })).rejects.toThrow('ERESOLVE')
    const overrides = JSON.parse(codeIn('docs/environments.md', '"overrides"'))
    expect(await addTo({ dependencies: VUEX_3, ...overrides })).toEqual(OWN)
  })
})

it('locks dependencies by version and hash, and to no registry', async () => {
  const { packages } = JSON.parse(await readFile('package-lock.json', 'utf8'))
  expect(Object.keys(packages).filter((name) => packages[name].resolved)).toEqual([])
})
