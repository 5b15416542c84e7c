// @vitest-environment node
import { describe, expect, it } from 'vitest'
import { compileProject } from './build.js'

const IMPORTS = `import { defineStore, run } from 'pinia-offload'; import { computed, reactive, ref, watch } from 'vue'`

const optionStore = (top, body, others = '') => `${IMPORTS}
${top}
export const useIt = defineStore('it', {
  state: () => ({ n: 0 }),
  actions: {
    work() { ${body} },
    ${others}
  },
  offload: { work: true },
})`

const setupStore = (body, returned = 'n, work') => `${IMPORTS}
export const useIt = defineStore('it', () => {
  const n = ref(0)
  ${body}
  return { ${returned} }
}, { offload: { work: true } })`

const asFiles = (files) => (typeof files === 'string' ? { 'store.ts': files } : files)

// The line that the error must name carries the comment `/*!*/`.
const REFUSED = {
  'window in an action': [optionStore('', 'this.n = window.innerWidth /*!*/'), '`window`'],
  'document in a helper': [optionStore('const title = () => document.title /*!*/', 'title()'), '`document`'],
  'localStorage in a sibling action': [
    optionStore('', 'this.save()', 'save() { localStorage.n = this.n } /*!*/'),
    '`localStorage`',
  ],
  'the location of the page': [optionStore('', 'return location.hash /*!*/'), '`location`'],
  'a variable that the main thread changes': [
    optionStore('let rate = 1', 'this.n *= rate', 'setRate(value) { rate = value } /*!*/'),
    '`rate` is changed here',
  ],
  'a counter that each worker would start again': [
    optionStore('let id = 0', 'this.n = ++id /*!*/'),
    '`id` is changed here',
  ],
  'a list that grows': [optionStore('const log = []', 'log.push(1) /*!*/'), '`log`'],
  'an object changed through an alias': [
    optionStore(
      'const config = { a: { b: 1 } }',
      'this.n = config.a.b',
      'set() { const { a } = config; a.b++ } /*!*/',
    ),
    '`config`',
  ],
  'an object changed by a function that it is passed to': [
    optionStore(
      'const rates = {}; function put(map) { map.a = 1 }',
      'return rates.a',
      'set() { put(rates) } /*!*/',
    ),
    '`rates`',
  ],
  'rows changed in a callback': [
    optionStore('const rows = [{}]', 'return rows[0].a', 'set() { rows.forEach((row) => row.a++) } /*!*/'),
    '`rows`',
  ],
  'an instance that changes itself': [
    optionStore(
      'class Ids { n = 0; next() { return ++this.n } }; const ids = new Ids()',
      'this.n = ids.next() /*!*/',
    ),
    '`ids`',
  ],
  'a counter in a closure': [
    optionStore('const next = (() => { let n = 0; return () => ++n })()', 'this.n = next() /*!*/'),
    '`next`',
  ],
  'a lazy value that depends on the call': [optionStore('let first', 'first ??= this.n /*!*/'), '`first`'],
  'a random constant': [optionStore('const seed = Math.random() /*!*/', 'this.n = seed'), 'Math.random()'],
  'a module-level ref': [optionStore('const shared = ref(1)', 'this.n = shared.value /*!*/'), '`ref()`'],
  'an imported store': [
    optionStore(`import { useUserStore } from 'users'`, 'this.n = useUserStore().id /*!*/'),
    'uses a store through `useUserStore`',
  ],
  'a store of the same file': [
    optionStore(`const useUser = defineStore('user', {})`, 'this.n = useUser().id /*!*/'),
    'uses a store through `useUser`',
  ],
  'a store that the setup function holds': [
    setupStore('const user = useUserStore()\nfunction work() { n.value = user.id } /*!*/'),
    'uses a store through `user`',
  ],
  'a composable': [
    setupStore('const route = useRoute()\nfunction work() { n.value = route.query.n } /*!*/'),
    '`useRoute()`',
  ],
  'a ref that is not returned': [
    setupStore('const hidden = ref(1)\nfunction work() { n.value = hidden.value } /*!*/'),
    'Add `hidden` to the returned object',
  ],
  'a ref that is not returned, behind a computed': [
    setupStore(
      'const hidden = reactive({})\nconst a = computed(() => hidden.a) /*!*/\nconst work = () => a.value',
    ),
    'Add `hidden`',
  ],
  'a plain variable of the setup function': [
    setupStore('let runs = 0\nfunction work() { n.value = ++runs } /*!*/'),
    '`runs` is changed here',
  ],
  'a constant that is read from the state once': [
    setupStore('const read = () => n.value; const first = read()\nfunction work() { n.value = first } /*!*/'),
    '`first`, which is read from `n` once',
  ],
  'a watcher': [setupStore('function work() { watch(n, () => {}) } /*!*/'), '`watch()`'],
  'a direct call whose result is used at once': [
    setupStore('function work() { return 1 }\nfunction other() { n.value = work() } /*!*/', 'n, work, other'),
    'await work(...)',
  ],
  'a direct call whose changes are read at once': [
    setupStore(
      'function work() { n.value++ }\nfunction other() { work(); return n.value } /*!*/',
      'n, work, other',
    ),
    'await work(...)',
  ],
  'an offloaded name that is not returned': [
    setupStore('', 'n').replace('work: true } })', 'work: true } }) /*!*/'),
    '`work` is offloaded, but',
  ],
  "Pinia's own defineStore": [
    `import { defineStore } from 'pinia'\ndefineStore('it', {\n  offload: { work: true }, /*!*/\n})`,
    `Import defineStore from 'pinia-offload'`,
  ],
  'an offload option of another file': [
    `${IMPORTS}; import { offload } from './x'\ndefineStore('it', { actions: {},\n offload }) /*!*/`,
    'object literal',
  ],
  'a parameter of the function around run': [
    `${IMPORTS}\nexport function go(n) {\n  return run(() => n * 2) /*!*/\n}`,
    '`n` of the function around it',
  ],
  'the this of the method around run': [
    `${IMPORTS}\nexport default { go() {\n  return run(() => this.n) /*!*/\n} }`,
    '`this` of the function around it',
  ],
  'a prop of a component': [
    {
      'List.vue': `<template><p /></template>\n<script setup>\n${IMPORTS}\nconst props = defineProps(['n'])\nrun(() => props.n) /*!*/\n</script>`,
    },
    '`defineProps()`',
  ],
  'a counter in an imported file': [
    {
      'store.ts': optionStore(`import { nextId } from './utils'`, 'this.n = nextId()'),
      'utils.ts': `export * from './ids'`,
      'ids.ts': 'let last = 0\nexport const nextId = () => ++last /*!*/',
    },
    '`last` is changed here',
  ],
  'reactive state in an imported file': [
    {
      'store.ts': optionStore(`import * as app from './app'`, 'this.n = app.settings.n'),
      'app.ts': `import { reactive } from 'vue'\nexport const settings = reactive({ n: 1 }) /*!*/`,
    },
    '`reactive()`',
  ],
  'an imported file that needs the page to load': [
    {
      'store.ts': optionStore(`import double from './utils'`, 'this.n = double(1)'),
      'utils.ts': 'export default (n) => n * 2\nconst width = window.innerWidth /*!*/',
    },
    'as it loads',
  ],
  'document in a Vuex mutation': [
    `export default {
      mutations: { show() { document.title = 'a' } }, /*!*/
      actions: { work({ commit }) { commit('show') } },
      offload: { work: true },
    }`,
    '`document`',
  ],
}

describe('a build error names the file, the line and the fix', () => {
  it.each(Object.entries(REFUSED))('for %s', async (_, [project, words]) => {
    const files = asFiles(project)
    const [name, text] = Object.entries(files).find(([, each]) => each.includes('/*!*/'))
    const line = text.split('\n').findIndex((each) => each.includes('/*!*/')) + 1
    const error = await compileProject(files).catch((thrown) => thrown)
    expect(error.message).toContain(`${name}:${line}:`)
    expect(error.message).toContain(words)
  })
})

const ACCEPTED = {
  'the page in code that is not reached': optionStore(
    `document.title = 'a'`,
    'this.n++',
    'show() { window.alert(this.n) }',
  ),
  'a local with the name of a global': optionStore('', 'for (const window of [1]) this.n += window'),
  'a global in a type': optionStore('', 'const a: typeof window | null = null; return a'),
  'a global behind a typeof test': optionStore('', `return typeof window === 'undefined' ? 0 : window.name`),
  "the page's origin": optionStore('', 'return location.origin'),
  'a lazy constant': optionStore('let collator', 'collator ??= new Intl.Collator()'),
  'a cache that is marked as allowed': optionStore(
    '// @offload-allow\nconst cache = new Map()',
    'cache.set(1, 1)',
  ),
  'a sorted copy of a constant': optionStore('const sizes = [2, 1]', 'return sizes.slice().sort()'),
  "a client's delete method": optionStore('const api = createClient()', `return api.delete('/a')`),
  'a direct call that is awaited, returned or left to run': setupStore(
    `function work() { n.value++ }
    async function other() { await work(); void work(); work().then(() => {}); n.value; return work() }
    function last() { n.value = 0; work() }`,
    'n, work, other, last',
  ),
}

describe('the build goes through', () => {
  it.each(Object.entries(ACCEPTED))('with %s', async (_, project) => {
    const { worker } = await compileProject(asFiles(project))
    expect(worker.code).toContain('work(')
  })
})
