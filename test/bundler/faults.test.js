// @vitest-environment node
import { describe, expect, it } from 'vitest'
import { compileInOrder, compileProject } from './build.js'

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
  'an auto-imported defineStore': [
    `defineStore('it', {\n  offload: { work: true }, /*!*/\n})`,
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
      'store.ts': optionStore(`import * as app from './app'`, 'this.n = app.settings.n /*!*/'),
      'app.ts': `import { reactive } from 'vue'\nexport const settings = reactive({ n: 1 })`,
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
  'a branch that a worker would skip': [
    optionStore('', `if (typeof localStorage !== 'undefined') localStorage.n = 1 /*!*/`),
    '`localStorage`',
  ],
  'a flag that a worker would see the other way': [
    optionStore(`const isClient = typeof window !== 'undefined' /*!*/`, 'if (isClient) this.n++'),
    '`window`',
  ],
  'the page through globalThis': [
    optionStore('', 'return globalThis.localStorage?.n /*!*/'),
    '`localStorage`',
  ],
  'a table that an async function fills': [
    optionStore(
      'let rates = {}\nasync function load() { rates = await get() } /*!*/\nload()',
      'return rates.a',
    ),
    '`rates` is changed here',
  ],
  'a random constant behind a function': [
    optionStore('const roll = () => Math.random() /*!*/\nconst seed = roll()', 'this.n = seed'),
    'Math.random()',
  ],
  "a package's random id": [
    optionStore(`import { nanoid } from 'nanoid'\nconst tab = nanoid() /*!*/`, 'return tab'),
    'nanoid()',
  ],
  "lodash's counter": [
    optionStore(`import { uniqueId } from 'lodash-es'`, 'return uniqueId() /*!*/'),
    'uniqueId()',
  ],
  "a package's index that the main thread changes": [
    optionStore(
      `import Fuse from 'fuse.js'; const index = new Fuse([])`,
      `return index.search('a')`,
      'drop() { index.removeAt(0) } /*!*/',
    ),
    '`index` is changed here',
  ],
  "a package's setting that the main thread changes": [
    optionStore(
      `import dayjs from 'dayjs'`,
      'return dayjs(0).format()',
      'speak(name) { dayjs.locale(name) } /*!*/',
    ),
    '`dayjs` is changed here',
  ],
  'an imported Map that the main thread fills': [
    {
      'store.ts': optionStore(
        `import { rates } from './rates'`,
        `return rates.get('a')`,
        `put() { rates.set('a', 1) } /*!*/`,
      ),
      'rates.ts': 'export const rates = new Map()',
    },
    '`rates` is changed here',
  ],
  'an instance of an imported class that changes itself': [
    {
      'store.ts': optionStore(
        `import { Ids } from './ids'; const ids = new Ids()`,
        'this.n = ids.take() /*!*/',
      ),
      'ids.ts': 'export class Ids { n = 0; take() { return this.step() } step() { return ++this.n } }',
    },
    '`ids` is changed here',
  ],
  'a seeded generator from another file': [
    {
      'store.ts': optionStore(
        `import { seeded } from './random'; const roll = seeded(1)`,
        'this.n = roll() /*!*/',
      ),
      'random.ts': 'export const seeded = (seed) => () => (seed = (seed * 48271) % 2147483647)',
    },
    '`roll` is changed here',
  ],
  'an event bus': [
    {
      'store.ts': optionStore(`import bus from './bus'`, `bus.emit('done') /*!*/`),
      'bus.ts': `import mitt from 'mitt'; export default mitt()`,
    },
    '`mitt()`',
  ],
  'a store of another file, whatever its name': [
    {
      'store.ts': optionStore(`import { useCart } from './cart'`, 'this.n = useCart().n /*!*/'),
      'cart.ts': `import { defineStore } from 'pinia'; export const useCart = defineStore('cart', {})`,
    },
    'uses a store through `useCart`',
  ],
  'a composable in an action': [
    optionStore(`import { useI18n } from 'vue-i18n'`, `return useI18n().t('a') /*!*/`),
    'no app or component',
  ],
  'a debounced function': [
    setupStore('const save = debounce(() => n.value++)\nfunction work() { save() } /*!*/'),
    '`debounce()`',
  ],
  'a plain object that the store returns': [
    setupStore(
      'const options = { step: 1 } /*!*/\nfunction work() { n.value += options.step }',
      'n, work, options',
    ),
    'Make it `reactive()`',
  ],
  'a comparison with a constant object': [
    optionStore(`const Status = { open: { label: 'Open' } }`, 'return this.status === Status.open /*!*/'),
    'Compare an id',
  ],
  'a counter behind a dynamic import': [
    {
      'store.ts': optionStore('', `return import('./ids').then(({ nextId }) => nextId())`),
      'ids.ts': 'let last = 0\nexport const nextId = () => ++last /*!*/',
    },
    '`last` is changed here',
  ],
  'a file that needs the page, behind an index file': [
    {
      'store.ts': optionStore(`import { double } from './utils'`, 'this.n = double(1)'),
      'utils.ts': `export const double = (n) => n * 2\nexport * from './dom'`,
      'dom.ts': 'export const root = document.body /*!*/',
    },
    'as it loads',
  ],
  'a test for a class that is not exported': [
    {
      'store.ts': optionStore(`import { isMoney } from './money'`, 'return isMoney(this.n)'),
      'money.ts': 'class Money {}\nexport const isMoney = (value) => value instanceof Money /*!*/',
    },
    'Export it',
  ],
  'a computed of another file': [
    {
      'store.ts': optionStore(`import { doubleOf } from './utils'`, 'return doubleOf(this).value'),
      'utils.ts': `import { computed } from 'vue'\nexport const doubleOf = (from) => computed(() => from.n * 2) /*!*/`,
    },
    'never update',
  ],
  'window in an action of another file': [
    {
      'store.ts': `${IMPORTS}; import * as actions from './actions'; defineStore('it', { actions, offload: { work: true } })`,
      'actions.ts': 'export function work() { return window.name } /*!*/',
    },
    '`window`',
  ],
  'a direct call whose changes a function goes on to read': [
    setupStore(
      'function work() { n.value++ }\nconst save = () => send(n.value)\nfunction other() { work(); save() } /*!*/',
      'n, work, other',
    ),
    'await work(...)',
  ],
  'a direct call whose input is changed after it': [
    setupStore(
      'function work() { return n.value }\nfunction other() { work(); n.value = 0 } /*!*/',
      'n, work, other',
    ),
    'await work(...)',
  ],
  'a direct call inside a helper that is not waited for': [
    setupStore(
      'function work() { n.value++ }\nfunction start() { work() }\nfunction other() { start(); return n.value } /*!*/',
      'n, work, other',
    ),
    '`start` calls `work`',
  ],
  'a worker module for only some of the actions': [
    `${IMPORTS}; import { createPool } from 'pinia-offload'; const pool = createPool({ worker })
    defineStore('it', { actions: { a() {}, b() {} }, offload: { a: true, b: { pool } } }) /*!*/`,
    'worker module of its own',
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

describe.each([
  ['before', ['main.ts', 'store.ts', 'lib.ts']],
  ['after', ['store.ts', 'lib.ts', 'main.ts']],
])('a file that is compiled %s the store', (_, order) => {
  const build = (main) =>
    compileInOrder(
      {
        'main.ts': main,
        'store.ts': optionStore(`import settings, { format } from './lib'`, 'return format(settings.rate)'),
        'lib.ts': `import dayjs from 'dayjs'
          import 'dayjs/locale/fr'
          dayjs.extend(() => {})
          export const names = new Map(), unused = {}
          export const format = (n) => dayjs(n).format() + names.get(n)
          export default { rate: 1 }`,
      },
      order,
    )

  it.each([
    ['an object', `import config from './lib'\nexport const set = (rate) => (config.rate = rate)`],
    ['a Map', `import * as all from './lib'\nall.names.set(1, 'a')`],
    ['the locales of a package', `\nimport 'dayjs/locale/de'`],
    ['a package', `import day from 'dayjs'\nday.locale('de')`],
  ])('may not change %s that the worker has a copy of', async (_, main) => {
    await expect(build(main)).rejects.toThrow(
      /main\.ts:2:\d+: .* is changed here, but the code that .*store\.ts/,
    )
  })

  it('may read those, change others, and allow a change', async () => {
    await expect(
      build(`import dayjs from 'dayjs'; import settings, { names, unused } from './lib'
        import 'dayjs/locale/fr'
        unused.n = settings.rate + names.get(1) + dayjs().add(1)
        dayjs.locale('de') // @offload-allow`),
    ).resolves.toBeUndefined()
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
  'a test for the page that is marked as allowed': optionStore(
    '',
    `return typeof window // @offload-allow\n`,
  ),
  'an imported file that tests for the page as it loads': {
    'store.ts': optionStore(`import { double } from './utils'`, 'this.n = double(1)'),
    'utils.ts': `export const double = (n) => n * 2\nif (typeof window !== 'undefined') window.double = double`,
  },
  "a package's constant, logger and validator": optionStore(
    `import { Decimal, logger, object } from 'lib'; const ONE = new Decimal(1), log = logger(), schema = object()`,
    'log.info(1); schema.parse(this.n); return ONE.add(1)',
  ),
  "lodash's set": optionStore(`import _, { set } from 'lodash-es'`, `set(this, 'n', 1); _.set(this, 'n', 1)`),
  'a pattern that is rewound': optionStore('const WORD = /a/g', `WORD.lastIndex = 0; return WORD.test('a')`),
  'a returned constant': setupStore(
    'const SIZES = [1], kinds = [2] as const; function work() { n.value = SIZES[0] + kinds[0] }',
    'n, work, SIZES, kinds',
  ),
  'a direct call that ends its branch': setupStore(
    `function work() { n.value++ }
    function other(now) { if (now) { work(); return } if (n.value) work(); else n.value = 1 }`,
    'n, work, other',
  ),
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
