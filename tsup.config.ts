import { rm } from 'node:fs/promises'
import { defineConfig } from 'tsup'
import { embedForEsbuild } from './scripts/embed'
import { entries } from './scripts/entries'
import { guardNodeEnv } from './scripts/node-env'

/**
 * An app's bundler does not split a file. Building these as entries puts each in chunks apart from all else: what a
 * store needs for the first paint; the guesses, which only development needs by then; and the two forms of `defineStore`, of
 * which only one leads to the worker's text.
 */
const APART = {
  'first-paint': 'src/store/engine.ts',
  guesses: 'src/store/actions/guesses.ts',
  'with-text': 'src/pinia/define-store.ts',
  'without-text': 'src/pinia/define-bundled.ts',
}

export default defineConfig(({ outDir = 'dist' }) => ({
  entry: { ...entries, ...APART },
  async onSuccess() {
    for (const name of Object.keys(APART)) await rm(`${outDir}/${name}.js`)
  },
  format: 'esm',
  target: 'es2022',
  platform: 'neutral',
  // Shared chunks give all entries one default pool and one OffloadError class.
  splitting: true,
  clean: true,
  external: [/^node:/],
  dts: { entry: entries, compilerOptions: { ignoreDeprecations: '6.0' } },
  esbuildPlugins: [embedForEsbuild, guardNodeEnv],
}))
