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

const API = {
  'api.ts': `export const sent = []
    export const api = {
      post(body) { const page = document; sent.push(JSON.stringify(body)); return new Promise((resolve) => setTimeout(resolve, 0, page && 'ok')) },
      never() { const page = document; return page && new Promise(() => {}) },
      async refuse() { const page = document; throw new Error(page && 'refused') },
      crash() { const page = document; throw new Error(page && 'crashed') },
    }`,
}

describeApps('a page call gives what the plain call gives', {
  'a promise, to a helper, in an object and in a joined list': [
    ['late', 'refused', 'crashed', ['fulfilled', 'rejected'], ['ok', 'ok', 'ok'], ['ok', 'ok'], 'ok'],
    `import { api } from './api'
    const inTime = (work) => Promise.race([work, pause().then(() => 'late')])
    const safe = (work) => work.catch((error) => error.message)
    async function retry(task) { try { return await task() } catch { return task() } }
    const useIt = defineStore('it', { actions: { async work() {
      here()
      const found = [await inTime(api.never()), await safe(api.refuse())]
      try { await safe(api.crash()) } catch (error) { found.push(error.message) }
      const jobs = { a: api.post(1), b: api.refuse() }
      found.push((await Promise.allSettled(Object.values(jobs))).map(({ status }) => status))
      found.push(await Promise.all([api.post(1), ...[2, 3].map((n) => api.post(n))]))
      found.push(await Promise.all([2].map((n) => api.post(n)).concat(api.post(1))))
      return [...found, await retry(() => api.post(1))]
    } }, offload: { work: true } })
    export default () => useIt().work()`,
    API,
  ],
  'with its arguments as they were, whether it is awaited later, chained or ignored': [
    ['{"name":"a"}', '{"form":{"name":"b"}}', '{"name":"c"}', '"d"'],
    `import { api, sent } from './api'
    const useOther = defineStore('other', { actions: { async submit() { await api.post(useIt().form.name) } } })
    const useIt = defineStore('it', { state: () => ({ form: { name: 'a' } }), actions: { async work() {
      here()
      const first = api.post(this.form)
      this.form.name = 'b'
      api.post({ form: this.form }).then(() => {})
      this.form.name = 'c'
      api.post(this.form)
      this.form.name = 'd'
      const last = useOther().submit()
      this.form.name = 'e'
      await first; await last
    } }, offload: { work: true } })
    export default async () => (await useIt().work(), sent)`,
    API,
  ],
  'also in a loop of requests, and with what it throws into a try': [
    [['{"page":1}', '{"page":2}'], 'crashed'],
    `import { api, sent } from './api'
    const useIt = defineStore('it', { state: () => ({ query: { page: 1 } }), actions: { async work() {
      here()
      const jobs = []
      while (jobs.length < 2) { jobs.push(api.post(this.query)); this.query.page++ }
      await Promise.all(jobs)
      try { api.crash() } catch (error) { return error.message }
    } }, offload: { work: true } })
    export default async () => [sent, await useIt().work()]`,
    API,
  ],
  'with what a listener has written': [
    3,
    `import { EventEmitter } from 'node:events'
    const bus = new EventEmitter()
    const useIt = defineStore('it', { state: () => ({ n: 1 }), actions: { work() { here(); bus.emit('add', 2); return this.n } }, offload: { work: true } })
    export default () => (bus.on('add', (n) => (useIt().n += n)), useIt().work())`,
  ],
  'for a Vuex dispatch that is not awaited': [
    [['1'], 2],
    `import { createStore } from 'vuex'
    import { withOffload } from 'pinia-offload/vuex'
    import { api, sent } from './api'
    const store = createStore(withOffload({
      state: () => ({ n: 0 }),
      mutations: { add: (state) => state.n++ },
      actions: {
        save({ state, commit }) { const page = document; page && api.post(state.n); commit('add'); return api.never() },
        work({ state, commit, dispatch }) { here(); commit('add'); dispatch('save'); const { n } = state; commit('add'); return n },
      },
      offload: { work: true },
    }))
    export default async () => [sent, await store.dispatch('work')]`,
    API,
  ],
  'for an error with getters': [
    [404, 'Gone'],
    `function load() {
      const page = document, data = { message: 'Gone' }
      throw Object.defineProperties(new Error(), { status: { get: () => page && 404 }, data: { get: () => data }, odd: { get() { throw data } } })
    }
    const useIt = defineStore('it', { actions: { async work() { here(); try { await load() } catch (error) { return [error.status, error.data.message] } } }, offload: { work: true } })
    export default () => useIt().work()`,
  ],
})

describeApps('code that outlasts the call runs on the page', {
  'a timer of another store, of a sibling and of a helper': [
    [['a', 'b', 'c'], []],
    `const shown = ref([])
    let onEmpty
    function hide() { shown.value.shift(); if (!shown.value.length) onEmpty() }
    function flash(text) { shown.value.push(text); setTimeout(hide, 200) }
    const useToasts = defineStore('toasts', { actions: { add(text) { shown.value.push(text); setTimeout(() => hide(), 200) } } })
    const useIt = defineStore('it', { state: () => ({ timer: null }), actions: {
      note(text) { shown.value.push(text); this.timer = +setTimeout(hide, 200) },
      work() { here(); useToasts().add('a'); this.note('b'); flash('c') },
    }, offload: { work: true } })
    export default async () => {
      const seen = new Set(), emptied = new Promise((resolve) => (onEmpty = resolve))
      watch(() => [...shown.value], (texts) => texts.forEach((text) => seen.add(text)), { flush: 'sync' })
      await Promise.all([useIt().work(), emptied])
      return [[...seen], shown.value]
    }`,
  ],
  'a dialog that keeps its resolve': [
    ['yes', 'yes'],
    `const useDialog = defineStore('dialog', () => {
      const isOpen = ref(false), queue = ref([])
      let answer
      function confirm() { isOpen.value = true; return new Promise((resolve) => { answer = resolve }) }
      const ask = () => new Promise((resolve) => queue.value.push({ onOk: () => resolve('yes') }))
      return { isOpen, queue, confirm, ask, close: () => answer('yes') }
    })
    const useIt = defineStore('it', { actions: { async work() { here(); return [await useDialog().confirm(), await useDialog().ask()] } }, offload: { work: true } })
    export default () => {
      const dialog = useDialog()
      watch(() => dialog.isOpen, () => dialog.close())
      watch(() => dialog.queue.length, () => dialog.queue[0].onOk())
      return useIt().work()
    }`,
  ],
})

describeApps("a setup store's composable is called once", {
  'from a package, directly and inside one of the app': [
    [[3, 2, 1], 1, 2, 5, 2],
    `import { useCounter, useToggle } from '@vueuse/core'
    function usePager() { const { count, inc } = useCounter(4); return { page: count, next: () => inc() } }
    const useIt = defineStore('it', () => {
      const [isDescending, toggle] = useToggle(), { count, inc } = useCounter(), { page, next } = usePager()
      function work() {
        here()
        const before = count.value
        inc()
        return [[2, 1, 3].sort((a, b) => (isDescending.value ? b - a : a - b)), before, count.value, page.value]
      }
      return { count, toggle, inc, next, work }
    }, { offload: { work: true } })
    export default async () => { const it = useIt(); it.toggle(); it.inc(); it.next(); return [...(await it.work()), it.count] }`,
  ],
  'also one that works only during the setup': [
    ['7', 'ann'],
    `import { createApp, inject } from 'vue'
    import { getActivePinia } from 'pinia'
    const useIt = defineStore('it', () => {
      const route = inject('route'), { user } = inject('session')
      return { work() { here(); return [route?.params.id, user] } }
    }, { offload: { work: true } })
    export default () => {
      createApp({}).use(getActivePinia()).provide('route', reactive({ params: { id: '7' } })).provide('session', { user: 'ann' })
      return useIt().work()
    }`,
  ],
  'and a function that is taken from an object of the page stays there': [
    ['hi!', 'bye!', 'hi?'],
    `import { i18n } from './i18n'
    const { t } = i18n.global
    const useIt = defineStore('it', { actions: { work(key) { here(); const texts = [i18n.global.t('hi'), t(key)]; i18n.global.mark = '?'; return [...texts, i18n.global.t('hi')] } }, offload: { work: true } })
    export default () => useIt().work('bye')`,
    {
      'i18n.ts': `import { createApp } from 'vue'
        export const i18n = createApp({})
        i18n.global = { mark: '!', t: (key) => key + i18n.global.mark }`,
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
