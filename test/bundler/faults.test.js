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
  'a translation for each row': [
    setupStore(`const { t } = useI18n()\nfunction work(rows) { return rows.map((row) => t(row)) } /*!*/`),
    'needs `t(row)` at once',
  ],
  'a function of the page as a callback': [
    setupStore(`const { t } = useI18n()\nconst work = (rows) => rows.map(t) /*!*/`),
    'needs `t` at once',
  ],
  'a package that reads a cookie, in a loop': [
    optionStore(`import Cookies from 'js-cookie'`, 'for (const key of [1]) this.n += Cookies.get(key) /*!*/'),
    'Cookies.get(key)',
  ],
  "lodash's counter, for each row": [
    optionStore(`import { uniqueId } from 'lodash-es'`, 'return [1].map(() => uniqueId()) /*!*/'),
    'uniqueId()',
  ],
  'a seeded generator, for each row': [
    {
      'store.ts': optionStore(
        `import { seeded } from './random'; const roll = seeded(1)`,
        'return [1].map(() => roll()) /*!*/',
      ),
      'random.ts': 'export const seeded = (seed) => () => (seed = (seed * 48271) % 2147483647)',
    },
    'roll()',
  ],
  'a call in a loop whose changes are read after it': [
    setupStore(
      `const { items, add } = useList()\nfunction work() { for (const n of [1]) add(n); return items.value } /*!*/`,
    ),
    'needs `add(n)` at once',
  ],
  'an action of the page whose write the next round reads': [
    optionStore(
      '',
      'for (const row of [1, 2]) if (this.n < 1) this.note(row) /*!*/',
      'note(row) { this.n++; return [row].map((key) => localStorage.getItem(key)) }',
    ),
    'needs `this.note(row)` at once',
  ],
  'a function of the page whose write the next callback reads': [
    setupStore(
      `function note(row) { n.value++; return [row].map((key) => localStorage.getItem(key)) }
      function work() { [1, 2].forEach(() => { note(n.value) }) } /*!*/`,
    ),
    'needs `note(n.value)` at once',
  ],
  'an element that the action makes': [
    optionStore('', `const link = document.createElement('a'); link.click() /*!*/`),
    'document.createElement',
  ],
  'a helper that needs the page, with the way there': [
    {
      'store.ts': optionStore(`import { widthOf } from './text'`, 'return [1].map((n) => widthOf(n)) /*!*/'),
      'text.ts': `import { measure } from './dom'\nexport const widthOf = (n) => measure(n)`,
      'dom.ts': `\n\nexport const measure = (n) => document.getElementById(n).clientWidth`,
    },
    /text\.ts:2.*dom\.ts:3/,
  ],
  'a package that the app sets up as it runs': [
    {
      'store.ts': optionStore(
        `import { marked } from 'marked'`,
        'return [1].map((n) => marked.parse(n)) /*!*/',
      ),
      'main.ts': `import { marked } from 'marked'\nexport function setUp(options) {\n  marked.use(options) }`,
    },
    'main.ts:3',
  ],
  "a callback on the page that changes the worker's variable": [
    optionStore('', `let n = 0; document.addEventListener('a', () => n++) /*!*/`),
    'calls or changes `n`',
  ],
  'a comparison with an object that holds functions': [
    optionStore(`const Kinds = { text: { show() {} } }`, 'return this.kind === Kinds.text /*!*/'),
    'Compare an id',
  ],
  'a static field that changes, for each row': [
    optionStore(
      'class Money { static rate = 1; static set(n) { this.rate = n } static of(n) { return n * this.rate } }',
      'return [1].map((n) => Money.of(n)) /*!*/',
    ),
    '`Money` is changed at store.ts:2',
  ],
  'a memo in a WeakMap that the page deletes from': [
    optionStore(
      'const keys = new WeakMap(), keyOf = (row) => keys.get(row) ?? keys.set(row, row.name).get(row) /*!*/',
      'return [this].map(keyOf)',
      'forget(row) { keys.delete(row) }',
    ),
    'WeakMap `keys`',
  ],
  'a WeakMap that the page reads through a helper': [
    {
      'store.ts': optionStore(
        `import { bump, count } from './meta'`,
        'bump(this)',
        'read() { return count(this) }',
      ),
      'meta.ts': `const meta = new WeakMap()
        export const bump = (row) => meta.set(row, count(row) + 1) /*!*/
        export const count = (row) => meta.get(row) ?? 0`,
    },
    'WeakMap `meta` at meta.ts:3',
  ],
  'the page in a function for run': [`${IMPORTS}\nrun(() => window.name) /*!*/`, '`window`'],
  'a variable that changes, in a function for run': [
    `${IMPORTS}\nlet rate = 1\nexport const set = (n) => (rate = n)\nrun(() => rate) /*!*/`,
    '`rate` is changed at store.ts:3',
  ],
  'an object that another file changes, in a function for run': [
    {
      'store.ts': `${IMPORTS}; import settings from './settings'\nrun(() => settings.rate) /*!*/`,
      'settings.ts': 'export default { rate: 1 }',
      'main.ts': `import config from './settings'\nconfig.rate = 2`,
    },
    'is changed at main.ts:2',
  ],
  'a random constant in a function for run': [
    `${IMPORTS}\nconst roll = () => Math.random(), seed = roll()\nrun(() => seed) /*!*/`,
    'Math.random()',
  ],
  'a prop of a component': [
    {
      'List.vue': `<template><p /></template>\n<script setup>\n${IMPORTS}\nconst props = defineProps(['n'])\nrun(() => props.n) /*!*/\n</script>`,
    },
    'defineProps',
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
}

describe('a build error names the file, the line and the fix', () => {
  it.each(Object.entries(REFUSED))('for %s', async (_, [project, words]) => {
    const files = asFiles(project)
    const [name, text] = Object.entries(files).find(([, each]) => each.includes('/*!*/'))
    const line = text.split('\n').findIndex((each) => each.includes('/*!*/')) + 1
    const error = await compileProject(files).catch((thrown) => thrown)
    expect(error.message).toContain(`${name}:${line}:`)
    expect(error.message).toMatch(words)
  })
})

it('reports a cause once, however many members come to it', async () => {
  const text = optionStore(
    'const all = () => [1].map((n) => confirm(n))',
    'return [1].map(() => all())',
    'more() { return [2].map(() => all()) }',
  )
  const error = await compileProject({
    'store.ts': text.replace('work: true', 'work: true, more: true'),
  }).catch((thrown) => thrown)
  expect(error.message.split('\n\n')).toHaveLength(1)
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
  'a timer in a local variable': optionStore('', 'const id = setTimeout(() => {}); if (id) clearTimeout(id)'),
  'a memo in a WeakMap that both threads fill': optionStore(
    'const keys = new WeakMap(); function keyOf(row) { let key = keys.get(row); if (!key) keys.set(row, (key = row.name)); return key }',
    'return [this].map(keyOf)',
    'show() { return keyOf(this) }',
  ),
  'a WeakMap that only the page uses': optionStore(
    'const marks = new WeakMap()',
    'return Object.keys(this)',
    'mark(row) { marks.set(row, 1) }',
  ),
  'a WeakMap that only offloaded code uses': {
    'store.ts': optionStore(`import { mark, markOf } from './marks'`, 'mark(this); return markOf(this)'),
    'marks.ts': `const marks = new WeakMap(); export const mark = (row) => marks.set(row, 1), markOf = (row) => marks.get(row)`,
  },
  'a WeakMap that only a function for run uses': `${optionStore('', 'this.n++')}
    const marks = new WeakMap(), mark = (row) => marks.set(row, 1)
    run((row) => (mark(row), marks.get(row)))`,
  "the page's origin": optionStore('', 'return location.origin'),
  'a lazy constant': optionStore('let collator', 'collator ??= new Intl.Collator()'),
  'a cache that is marked as allowed': optionStore(
    '// @offload-allow\nconst cache = new Map()',
    'cache.set(1, 1)',
  ),
  'a sorted copy of a constant': optionStore('const sizes = [2, 1]', 'return sizes.slice().sort()'),
  "a client's delete method": optionStore(
    `import axios from 'axios'; const api = axios.create()`,
    `return api.delete('/a')`,
  ),
  'a direct call that is awaited, returned or left to run': setupStore(
    `function work() { n.value++ }
    async function other() { await work(); void work(); work().then(() => {}); n.value; return work() }
    function last() { n.value = 0; work() }`,
    'n, work, other, last',
  ),
}

describe('all of the work stays in the worker', () => {
  it.each(Object.entries(ACCEPTED))('with %s', async (_, project) => {
    const { main, worker } = await compileProject(asFiles(project))
    expect(worker.code).toMatch(/work[$\d]*\(/)
    expect(main.code).toContain('page: { }')
  })
})
