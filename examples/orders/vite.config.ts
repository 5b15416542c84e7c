import vue from '@vitejs/plugin-vue'
import { defineConfig } from 'vite'
import vueDevTools from 'vite-plugin-vue-devtools'
import { embedForVite } from '../../scripts/embed.js'
import { aliases } from '../../scripts/entries.js'

// The alias and `embedForVite` run the library from this repository's source. An app that installs the
// package needs neither.
export default defineConfig({
  plugins: [vue(), vueDevTools(), embedForVite],
  resolve: { alias: aliases },
})
