import { createRequire } from 'node:module'

interface Peers {
  'vue/compiler-sfc': typeof import('vue/compiler-sfc')
  unplugin: typeof import('unplugin')
  '@babel/traverse': { default: typeof import('@babel/traverse').default }
}

/** How to install each, and what only a suitable version has: Vue 2's `compiler-sfc` has no parser in it. */
const PEERS = {
  'vue/compiler-sfc': ['vue@3', 'babelParse'],
  unplugin: ['--save-dev unplugin', 'createWebpackPlugin'],
  '@babel/traverse': ['--save-dev @babel/traverse@7', 'default'],
}

/** Loads a package when it is first needed. The parser is Vue's own. */
export function loadPeer<Name extends keyof Peers>(name: Name): Peers[Name] {
  const [install, part] = PEERS[name]
  try {
    const peer = createRequire(import.meta.url)(name) as Peers[Name]
    if (!(part in peer)) throw new Error(`This version has no ${part}.`)
    return peer
  } catch (cause) {
    const fix = `npm install ${install}`
    throw new Error(`The pinia-offload plugin could not load '${name}'. Install it: ${fix}`, { cause })
  }
}
