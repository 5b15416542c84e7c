import { defineConfig } from 'tsup'
import { embedForEsbuild } from './scripts/embed'
import { entries } from './scripts/entries'
import { guardNodeEnv } from './scripts/node-env'

export default defineConfig({
  entry: entries,
  format: 'esm',
  target: 'es2022',
  platform: 'neutral',
  // Shared chunks give all entries one default pool and one OffloadError class.
  splitting: true,
  clean: true,
  external: [/^node:/],
  dts: { compilerOptions: { ignoreDeprecations: '6.0' } },
  esbuildPlugins: [embedForEsbuild, guardNodeEnv],
})
