import vue from '@vitejs/plugin-vue'
import { defineConfig, runnerImport } from 'vite'
import { embedForVite } from '../../scripts/embed.js'
import { aliases, entries } from '../../scripts/entries.js'

// An app that installs the package writes `import offload from 'pinia-offload/vite'` and
// `plugins: [vue(), offload()]`. All else here runs the library from this repository's source.
const { module } = await runnerImport<typeof import('../../src/bundler/vite.js')>(entries.vite, {
  plugins: [embedForVite],
})
const offload = module.default

export default defineConfig({
  plugins: [vue(), offload(), embedForVite],
  resolve: { alias: aliases },
  optimizeDeps: { include: ['comlink', 'immer'] },
})
