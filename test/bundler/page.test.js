// @vitest-environment node
import { once } from 'node:events'
import { createServer } from 'node:http'
import { afterAll, beforeEach, vi } from 'vitest'
// Vue looks for a document as it loads, and must not find the one below.
import 'vue'
import 'axios'
import { describeApps } from './same-result.js'

const server = createServer(({ url, headers }, response) => {
  response.writeHead(url === '/orders' ? 200 : 404, { 'content-type': 'application/json' })
  response.end(JSON.stringify([headers['x-user'], 'b']))
}).listen(0, '127.0.0.1')
await once(server, 'listening')
afterAll(() => server.close())

// What only this thread has, as only a page has its own.
beforeEach(() => {
  const items = new Map([['unit', 'kg']])
  const localStorage = {
    getItem: (key) => items.get(key) ?? null,
    setItem: (key, value) => items.set(key, value),
  }
  vi.stubGlobal('localStorage', localStorage)
  vi.stubGlobal('document', { title: '' })
  vi.stubGlobal('window', { innerWidth: 900, localStorage, confirm: (text) => text === 'Sure?' })
  return () => vi.unstubAllGlobals()
})

const UI = {
  'ui.ts': `
    export const shown = []
    export const toast = { success(text) { document.title = text; shown.push(text) } }
    export const useI18n = () => { const seen = new Date(); return { t: (key, n = '') => key.toUpperCase() + n + (seen ? '' : '?') } }`,
}

describeApps('offloaded code asks the page', {
  "for a request with the app's login, a toast and a translation": [
    [['ann:eur', 'b:eur'], ['LOADED'], [true, false, true, false], 404, true],
    `import { api, signIn } from './api'
    import { shown, toast, useI18n } from './ui'
    const useSettings = defineStore('settings', { state: () => ({ currency: 'eur' }) })
    const parse = (data, currency) => (here(), data.map((name) => name + ':' + currency))
    const useIt = defineStore('it', () => {
      const rows = ref([]), loading = ref(false), problem = ref(''), settings = useSettings(), { t } = useI18n()
      async function load(path) {
        loading.value = true
        try {
          const { data } = await api.get(path)
          rows.value = parse(data, settings.currency)
          toast.success(t('loaded'))
        } catch (error) {
          problem.value = error.message
          throw error
        } finally {
          loading.value = false
        }
      }
      return { rows, loading, problem, load }
    }, { offload: { load: true } })
    export default async () => {
      const it = useIt(), spinner = []
      signIn(api, 'ann')
      watch(() => it.loading, (value) => spinner.push(value), { flush: 'sync' })
      await it.load('/orders')
      const status = await it.load('/none').catch((error) => error.response.status)
      return [it.rows, shown, spinner, status, it.problem.includes('404')]
    }`,
    {
      ...UI,
      'api.ts': `import axios from 'axios'
        export const api = axios.create({ baseURL: 'http://127.0.0.1:${server.address().port}', proxy: false })
        export function signIn(http, user) { http.interceptors.request.use((request) => (request.headers.set('x-user', user), request)) }`,
    },
  ],
  'for what it only reads, also in a loop, in a helper and behind typeof': [
    [['1kg', '2kg'], 900, 'object', 'HI'],
    `import { withUnit } from './format'
    import { useI18n } from './ui'
    const isClient = typeof window !== 'undefined'
    const useIt = defineStore('it', () => {
      const { t } = useI18n()
      return { work() { here(); return [[1, 2].map(withUnit), isClient && window.innerWidth, typeof document, [0].map(() => t('hi'))[0]] } }
    }, { offload: { work: true } })
    export default () => useIt().work()`,
    {
      ...UI,
      'format.ts': `const KEY = 'unit'; export const withUnit = (n) => n + localStorage.getItem(KEY).trim()`,
    },
  ],
  'for writes, and for results that a synchronous action needs at once': [
    [[true, 'g'], '2 rows', 'g'],
    `const useIt = defineStore('it', {
      state: () => ({ rows: [1, 2], question: 'Sure?' }),
      actions: {
        work(unit) {
          here()
          document.title = \`\${this.rows.length} rows\`
          localStorage.setItem('unit', unit)
          return [window.confirm(this.question), localStorage.getItem('unit')]
        },
      },
      offload: { work: true },
    })
    export default async () => [await useIt().work('g'), document.title, localStorage.getItem('unit')]`,
  ],
  'for storage that helpers write and then read': [
    ['b', 'kg!!'],
    `const save = (text) => { localStorage.setItem('text', text) }, load = () => localStorage.getItem('text')
    function stress() { localStorage.setItem('unit', localStorage.getItem('unit') + '!') }
    const useIt = defineStore('it', { actions: { work() { here(); save('b'); const text = load(); stress(); stress(); return text } }, offload: { work: true } })
    export default async () => [await useIt().work(), localStorage.getItem('unit')]`,
  ],
  "for a package's object that the app stores things in": [
    [1, 2],
    `import { save } from './rows'
    import { table } from './table'
    const useIt = defineStore('it', { actions: { async work() { here(); await save(2) } }, offload: { work: true } })
    export default async () => (await save(1), await useIt().work(), table.search('row').map(({ item }) => item.n))`,
    {
      'table.ts': `import Fuse from 'fuse.js'; export const table = new Fuse([], { keys: ['name'] })`,
      'rows.ts': `import { table } from './table'\nexport async function save(n) { return await table.add({ name: 'row', n }) }`,
    },
  ],
  'in a chain of promises, in a list of them, and with a callback': [
    [[2, 4], [6], 3],
    `import { service } from './service'
    const useIt = defineStore('it', () => {
      const rows = ref([]), more = ref([]), step = ref(0)
      function work(ids) {
        service.double(3, { onStep: (n) => (step.value = n) }).then((n) => { here(); more.value.push(n) })
        return Promise.all(ids.map((id) => service.double(id))).then((all) => { rows.value = all })
      }
      return { rows, more, step, work }
    }, { offload: { work: true } })
    export default async () => (await useIt().work([1, 2]), [useIt().rows, useIt().more, useIt().step])`,
    {
      'service.ts': `class Service { async double(n, { onStep } = {}) { document.title = 'busy'; onStep?.(n); return n * 2 } }
        export const service = new Service()`,
    },
  ],
  "for an action that is named 'main', directly and through this": [
    [true, true],
    `const useA = defineStore('a', () => {
      const where = () => isMainThread
      return { where, async work() { here(); return await where() } }
    }, { offload: { work: true, where: 'main' } })
    const useB = defineStore('b', { actions: { where: () => isMainThread, work() { here(); const found = this.where(); return found === true } }, offload: { work: true, where: 'main' } })
    export default async () => [await useA().work(), await useB().work()]`,
  ],
  'for actions and getters that cannot run in a worker, and for what a plugin has added': [
    [[1, 'done', 'Title'], ['x']],
    `const useOther = defineStore('other', { state: () => ({ n: 0 }), actions: { count() { const page = document; page.name = 'a'; this.n++ } } })
    const useIt = defineStore('it', {
      getters: { title() { const page = document; return page.title } },
      actions: {
        finish() { const page = document; return page && 'done' },
        work() { here(); useOther().count(); this.$log.add('x'); return [useOther().n, this.finish(), this.title] },
      },
      offload: { work: true },
    })
    export default async () => { const log = []; document.title = 'Title'; useIt().$log = { add: (line) => log.push(line) }; return [await useIt().work(), log] }`,
  ],
  'through a composable that the action calls itself': [
    ['SAVED2'],
    `import { shown, toast, useI18n } from './ui'
    const useIt = defineStore('it', { actions: { work(n) { here(); const { t } = useI18n(); toast.success(n ? t('saved', n) : t('none')) } }, offload: { work: true } })
    export default async () => (await useIt().work(2), shown)`,
    UI,
  ],
  'from a Vuex action, mutation and getter': [
    [['1kg', '6kg'], '2', 'fetched'],
    `import { createStore } from 'vuex'
    import { withOffload } from 'pinia-offload/vuex'
    import rows from './rows'
    export default async () => {
      const store = createStore(withOffload({ modules: { rows } })), before = store.getters['rows/labels']
      await store.dispatch('rows/load')
      return [before.length ? before : store.getters['rows/labels'], localStorage.getItem('count'), document.title]
    }`,
    {
      'rows.ts': `let factor = 1
        export default {
          namespaced: true,
          state: () => ({ list: [] }),
          getters: { labels: ({ list }) => list.map((n) => n + localStorage.getItem('unit')) },
          mutations: { set(state, list) { state.list = list; localStorage.setItem('count', String(list.length)) } },
          actions: {
            fetch() { const page = document; page.title = 'fetched'; factor = 3; return 2 },
            async load({ commit, dispatch }) { const n = await dispatch('fetch'); commit('set', [1, n * factor]) },
          },
          offload: { load: true },
        }`,
    },
  ],
})

describeApps('offloaded code clears a timer', {
  'that the page has set': [
    ['new', 0],
    `const useIt = defineStore('it', () => {
      const applied = ref(''), ticks = ref(0), others = []
      let timer, ticker
      function start() {
        timer = setTimeout(() => (applied.value = 'old'), 400)
        ticker = +setInterval(() => ticks.value++, 400)
        others.push(+setTimeout(() => ticks.value++, 400))
      }
      function submit() { here(); clearTimeout(timer); globalThis.clearInterval(ticker); ticker = null; others.forEach(clearTimeout); applied.value = 'new' }
      return { applied, ticks, start, submit }
    }, { offload: { submit: true } })
    export default async () => {
      const it = useIt()
      await it.submit(); it.start(); await it.submit()
      await new Promise((resolve) => setTimeout(resolve, 400))
      return [it.applied, it.ticks]
    }`,
  ],
  'that it has set itself, also through a helper': [
    0,
    `const stop = (timer) => { clearTimeout(timer) }
    const useIt = defineStore('it', { actions: { async work() {
      here()
      let fired = 0
      const local = setTimeout(() => fired++), handedOn = setTimeout(() => fired++)
      clearTimeout(local); stop(handedOn)
      await pause()
      return fired
    } }, offload: { work: true } })
    export default () => useIt().work()`,
  ],
})
