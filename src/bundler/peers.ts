import { createRequire } from 'node:module'

interface Peers {
  'vue/compiler-sfc': typeof import('vue/compiler-sfc')
  unplugin: typeof import('unplugin')
}

const INSTALL: Record<keyof Peers, string> = { 'vue/compiler-sfc': 'vue@3', unplugin: 'unplugin' }

/** Loads an optional peer. The plugin brings no parser of its own, so that the package stays small. */
export function loadPeer<Name extends keyof Peers>(name: Name): Peers[Name] {
  try {
    return createRequire(import.meta.url)(name) as Peers[Name]
  } catch (cause) {
    const fix = `npm install --save-dev ${INSTALL[name]}`
    throw new Error(`The pinia-offload plugin could not load '${name}'. Install it: ${fix}`, { cause })
  }
}
