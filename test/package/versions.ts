// Vitest projects that run tests again on the oldest version of each peer that we allow, and on the coming Vue.
import { resolve } from 'node:path'
import { configDefaults, defineConfig, type ViteUserConfig } from 'vitest/config'

function project(name: string, alias: Record<string, string>, include: string[]): ViteUserConfig {
  return defineConfig({
    resolve: { alias },
    test: {
      name,
      include: [...include, 'test/package/versions.test.js'],
      // Browsers, bundlers and TypeScript resolve packages by themselves, so they would get the usual versions again.
      exclude: [...configDefaults.exclude, '**/*{browser,bundled,example,type-messages}*'],
      // Left to Node, their own imports of 'vue' and 'pinia' would get the usual versions.
      server: { deps: { inline: [/node_modules\/(@pinia|@vueuse|pinia|vuex\/)/] } },
    },
  })
}

const LEANING_ON_VUE = [
  'test/devtools/{unawaited,pending-reads}.test.js',
  'test/reactivity/**/*.test.js',
  'test/pinia/getters.test.js',
]

// The file that Vuex gives Node requires Vue past any alias.
const vuex = resolve('node_modules/vuex/dist/vuex.esm-bundler.js')

/** The newest Vue 3.5 is the one that all other tests use. */
export const versionProjects = [
  project('vue-oldest', { vue: 'vue-oldest', vuex }, LEANING_ON_VUE),
  project('vue-next', { vue: 'vue-next', vuex }, LEANING_ON_VUE),
  project('pinia2', { pinia: 'pinia2', '@pinia/testing': 'pinia2-testing' }, ['test/pinia/**/*.test.js']),
  project('vuex-oldest', { vuex: 'vuex-oldest' }, ['test/vuex/**/*.test.js']),
]
