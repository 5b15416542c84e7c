import { getCurrentInstance, ssrContextKey, type App } from 'vue'

type NuxtApp = App & { $nuxt?: { isHydrating?: boolean; payload?: { serverRendered?: boolean } } }

/** Whether there is no page to keep free: outside a browser, or while an app is rendered to a string. */
export function isServer(): boolean {
  if (typeof window === 'undefined' && typeof document === 'undefined') return true
  return !!getCurrentInstance()?.appContext.provides[ssrContextKey]
}

/** Whether a component is taking over a server's markup. Only then does it have an element before it is mounted. */
export function isHydrating(): boolean {
  const instance = getCurrentInstance()
  return !!instance?.vnode.el && !instance.isMounted
}

/**
 * Whether the app is from `createSSRApp`, and is yet to mount. Nothing marks such an app but its `mount`, which passes
 * `true` on. If that is missed, a read outside any component gives `initial` where the server had the value.
 */
export function isHydratingApp(app: NuxtApp | undefined): boolean {
  // Nuxt goes on hydrating after `mount`, while its pages wait for their data.
  if (app?.$nuxt?.isHydrating && app.$nuxt.payload?.serverRendered) return true
  return !!app && !app._container && /\(\w+, ?(true|!0),/.test(String(app.mount))
}
