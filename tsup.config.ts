import { rm } from 'node:fs/promises'
import { defineConfig } from 'tsup'
import { embedForEsbuild } from './scripts/embed'
import { entries } from './scripts/entries'
import { guardNodeEnv } from './scripts/node-env'

export default defineConfig(({ outDir = 'dist' }) => ({
  // Building the engine as an entry puts what a store needs for the first paint in chunks apart from all else. An
  // app's bundler does not split a file, so it would load the pool and the mirror with the page.
  entry: { ...entries, 'first-paint': 'src/store/engine.ts' },
  onSuccess: () => rm(`${outDir}/first-paint.js`),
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
