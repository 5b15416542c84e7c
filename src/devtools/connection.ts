/**
 * Reaches Vue Devtools through their global hook, as Vue itself does. `@vue/devtools-api` would be the usual way,
 * but Pinia 3, Pinia 4 and Vuex each bring another major version of it, and not always where we could import it.
 */
import type { Api } from './api'
import { addInspector } from './inspector'
import { addLayer } from './timeline'

interface Hook {
  /** The mounted apps. The stubs that some tools put in the hook's place have none. */
  apps?: object[]
  on(event: string, listener: () => void): void
  emit(event: string, ...payload: unknown[]): void
}

/** The hook and the apps that we have introduced ourselves to. */
const greeted = new WeakSet<object>()

/** Set once devtools have been opened. */
export let api: Api | undefined

function register(hook: Hook, app: object): void {
  let isSetUp = false
  const plugin = { id: 'pinia-offload', label: 'Offload', packageName: 'pinia-offload', app }
  hook.emit('devtools-plugin:setup', plugin, (given: Api) => {
    api = given
    // Devtools can run this twice.
    if (isSetUp) return
    isSetUp = true
    addLayer(given)
    addInspector(given)
  })
}

/** Adds our panels to each app that lacks them. Returns whether the page has devtools. */
export function connect(): boolean {
  const hook = (globalThis as { __VUE_DEVTOOLS_GLOBAL_HOOK__?: Hook }).__VUE_DEVTOOLS_GLOBAL_HOOK__
  if (!hook?.apps) return false
  if (!greeted.has(hook)) {
    greeted.add(hook)
    // An app joins the list a moment after it is mounted.
    const connectSoon = (): void => void setTimeout(connect)
    hook.on('app:init', connectSoon)
    connectSoon()
  }
  for (const app of hook.apps) {
    if (greeted.has(app)) continue
    greeted.add(app)
    register(hook, app)
  }
  return true
}
