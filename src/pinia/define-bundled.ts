import { textLeftOut } from '../errors/store'
import { definer } from './definer'
import type { DefineStore } from './types'

/**
 * Only for the bundler plugin, which puts it in the place of `defineStore` where it has built the worker. Nothing
 * leads from here to the built-in worker's text, so an app with no other stores does not ship that.
 */
export const __defineBundledStore: DefineStore = /* @__PURE__ */ definer({
  name: 'pinia',
  load: () => Promise.reject(textLeftOut()),
})
