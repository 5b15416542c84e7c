// What the suites of the same names add to the mounted table.
import { createPersistedState } from 'pinia-plugin-persistedstate'

/** Call it before the app is made. It returns a way to open DevTools, once the app is mounted. */
export async function attachDevtools() {
  if (process.env.NODE_ENV === 'production') return
  const { devtools, toggleHighPerfMode } = await import('@vue/devtools-kit')
  devtools.init()
  // The page's half of opening them. The panel itself is not measured.
  return async () => {
    while (!devtools.ctx.state.connected) await new Promise(requestAnimationFrame)
    toggleHighPerfMode(false)
  }
}

export function persistence() {
  // The table does not fit into localStorage.
  const saved = new Map()
  const storage = { getItem: (key) => saved.get(key), setItem: (key, value) => saved.set(key, value) }
  return createPersistedState({ auto: true, storage })
}
