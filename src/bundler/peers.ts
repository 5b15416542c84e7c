import { createRequire } from 'node:module'

interface Peers {
  'vue/compiler-sfc': typeof import('vue/compiler-sfc')
  unplugin: typeof import('unplugin')
}

const INSTALL: Record<keyof Peers, string> = { 'vue/compiler-sfc': 'vue@3', unplugin: '--save-dev unplugin' }

/** What only a suitable version has. Vue 2 has a `compiler-sfc` too, with no parser in it. */
const MUST_HAVE = { 'vue/compiler-sfc': 'babelParse', unplugin: 'createWebpackPlugin' }

/** Loads an optional peer. The plugin brings no parser of its own, so that the package stays small. */
export function loadPeer<Name extends keyof Peers>(name: Name): Peers[Name] {
  try {
    const peer = createRequire(import.meta.url)(name) as Peers[Name]
    if (!(MUST_HAVE[name] in peer)) throw new Error(`This version has no ${MUST_HAVE[name]}.`)
    return peer
  } catch (cause) {
    const fix = `npm install ${INSTALL[name]}`
    throw new Error(`The pinia-offload plugin could not load '${name}'. Install it: ${fix}`, { cause })
  }
}
