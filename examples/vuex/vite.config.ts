import vue from '@vitejs/plugin-vue'
import { defineConfig } from 'vite'
import { embedForVite } from '../../scripts/embed.js'
import { aliases } from '../../scripts/entries.js'

// An app that installs the package needs only `vue()`. The rest runs the library from this repository's source.
export default defineConfig({ plugins: [vue(), embedForVite], resolve: { alias: aliases } })
