// @vitest-environment node
import { join } from 'node:path'
import { expect, it, onTestFinished } from 'vitest'
import { describeInBrowsers } from '../support/browser.js'
import { createApp } from '../support/package.js'
import { BASE, expectAppToWork, expectStackToLeadToStore, serveBuild, start } from './drive.js'

/* global app */

// CommonJS, as most webpack configurations are.
const CONFIG = `
  const offload = require('pinia-offload/webpack').default
  const { VueLoaderPlugin } = require('vue-loader')
  const webpack = require('webpack')
  module.exports = (mode) => ({
    mode,
    entry: mode === 'development' ? ['./src/main.ts', './src/hot.js'] : './src/main.ts',
    devtool: 'source-map',
    output: { publicPath: '${BASE}' },
    resolve: { extensions: ['.ts', '.js'], alias: { '@': __dirname + '/src' } },
    module: {
      rules: [
        { test: /\\.vue$/, loader: 'vue-loader' },
        { test: /\\.ts$/, loader: 'ts-loader', options: { transpileOnly: true, appendTsSuffixTo: [/\\.vue$/] } },
      ],
    },
    plugins: [
      new VueLoaderPlugin(),
      offload(),
      new webpack.DefinePlugin({ __VUE_OPTIONS_API__: true, __VUE_PROD_DEVTOOLS__: false, __VUE_PROD_HYDRATION_MISMATCH_DETAILS__: false }),
      mode === 'development' && new webpack.HotModuleReplacementPlugin(),
    ],
  })`

const FILES = {
  'webpack.config.cjs': CONFIG,
  'build.cjs': `require('webpack')(require('./webpack.config.cjs')('production'), (error, stats) => {
    if (error || stats.hasErrors()) throw error ?? new Error(stats.toString('errors-only'))
  })`,
  'watch.cjs': `require('webpack')(require('./webpack.config.cjs')('development')).watch({}, (error, stats) => {
    console.log('>' + JSON.stringify(error?.message ?? stats.toString('errors-only')))
  })`,
  'src/hot.js': 'window.applyUpdate = () => import.meta.webpackHot.check(true)',
  'dist/index.html': `<!doctype html><div id="app"></div><script src="${BASE}main.js"></script>`,
}

async function createWebpackApp(peers = ['unplugin']) {
  const link = [
    'webpack',
    'vue-loader',
    'ts-loader',
    'typescript',
    'vue',
    'pinia',
    'vuex',
    'lodash-es',
    ...peers,
  ]
  const project = await createApp({ from: 'test/bundler/app', files: FILES, link })
  onTestFinished(() => project.remove())
  for (const path of ['src/stores/orders.ts', 'src/stores/words.ts']) {
    const [store, name] = /^[^]*\n(?=if \(import\.meta\.hot\).*Update\((\w+))/.exec(await project.read(path))
    await project.write(path, store + acceptUpdates(name))
  }
  return project
}

/** webpack runs the new module in place of a callback, so the module hands itself to Pinia. */
const acceptUpdates = (name) => `
  if (import.meta.webpackHot) {
    import.meta.webpackHot.accept()
    import.meta.webpackHot.data?.update({ ${name} })
    const hot = { data: import.meta.webpackHot.data ?? {}, invalidate() {} }
    import.meta.webpackHot.dispose((data) => Object.assign(data, { pinia: hot.data.pinia, update: acceptHMRUpdate(${name}, hot) }))
  }`

const SLOW = { timeout: 300_000 }

describeInBrowsers(
  'a webpack app',
  (browser) => {
    it(
      'works minified and down-levelled, under a sub-path and a strict CSP, with source maps',
      SLOW,
      async () => {
        const project = await createWebpackApp()
        await project.node('build.cjs')
        const tab = await browser.open(await serveBuild(join(project.root, 'dist')))
        await expectAppToWork(tab)
        await expectStackToLeadToStore(tab, project)
      },
    )

    it('runs the new code after a hot update, and keeps the state', SLOW, async () => {
      const project = await createWebpackApp()
      const nextBuild = start(project, 'watch.cjs')
      expect(await nextBuild()).toBe('""')
      const tab = await browser.open(await serveBuild(join(project.root, 'dist'), { strict: false }))
      await expectAppToWork(tab)

      await project.edit('src/stores/words.ts', 'version: 1', 'version: 2')
      // webpack may also rebuild for files that were written just before it began to watch.
      do expect(await nextBuild()).toBe('""')
      while (!(await project.read('dist/main.js')).includes('version: 2'))
      await tab.page.evaluate(async () => {
        const before = app.words.add
        while (app.words.add === before) await window.applyUpdate()
      })
      expect(await tab.page.evaluate(() => app.words.submit('b'))).toMatchObject({
        version: 2,
        distinct: ['a!', 'b!'],
      })
    })
  },
  { only: 'chromium' },
)

it('fails a webpack build with the file, the line and the fix', SLOW, async () => {
  const project = await createWebpackApp()
  await project.edit('src/stores/orders.ts', "'Out of stock'", "['a'].map((id) => prompt(id))")
  const { message } = await project.node('build.cjs').catch((error) => error)
  expect(message).toMatch(/src\/stores\/orders\.ts:28:46: .*`prompt\(id\)`.*as an argument/)
})

it('says what to install when unplugin is missing', SLOW, async () => {
  const project = await createWebpackApp([])
  await expect(project.node('build.cjs')).rejects.toThrow('npm install --save-dev unplugin')
})
