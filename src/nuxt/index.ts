import offload, { type OffloadPluginOptions } from '../bundler/vite'
import { CONTEXT_PLUGIN } from './context'

export type { OffloadPluginOptions }

/** The parts of Nuxt that the module uses. Naming them here spares the package a dependency on `@nuxt/kit`. */
export interface Nuxt {
  options: { builder?: unknown; build: { transpile: unknown[]; templates: unknown[] }; plugins: unknown[] }
  hook(name: 'imports:extend', listener: (imports: object[]) => void): unknown
  hook(name: 'vite:extendConfig', listener: (config: { plugins?: unknown[] }) => void): unknown
}

/**
 * The Nuxt module. It adds the Vite plugin, and makes the auto-imported `defineStore` this library's.
 *
 * @example
 * export default defineNuxtConfig({ modules: ['@pinia/nuxt', 'pinia-offload/nuxt'] })
 */
export default function offloadModule(options: OffloadPluginOptions, nuxt: Nuxt): void {
  const { builder, build } = nuxt.options
  if (typeof builder === 'string' && /webpack|rspack/.test(builder)) {
    throw new Error(
      `pinia-offload/nuxt needs Nuxt's Vite builder, not ${builder}. Remove \`builder\` from nuxt.config.`,
    )
  }
  // Bundled with the app, the library is sure to get the app's own copy of Pinia, on the server too.
  build.transpile.push('pinia-offload')
  build.templates.push({ filename: 'pinia-offload.mjs', getContents: () => CONTEXT_PLUGIN })
  nuxt.options.plugins.push({ src: '#build/pinia-offload.mjs', mode: 'server' })
  // Pinia's module offers the same name, at the default priority of 1.
  nuxt.hook('imports:extend', (imports) => {
    imports.push({ name: 'defineStore', from: 'pinia-offload', priority: 2 })
  })
  // The client and the server are built apart, and the plugin keeps state, so each gets its own.
  nuxt.hook('vite:extendConfig', (config) => {
    config.plugins = [...(config.plugins ?? []), offload(options)]
  })
}
