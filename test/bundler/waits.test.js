// @vitest-environment node
import { beforeEach, expect, it, onTestFinished, vi } from 'vitest'
// Vue looks for a document as it loads, and must not find the one below.
import 'vue'
import { importProject } from './build.js'
import { describeApps } from './same-result.js'

beforeEach(() => {
  const items = new Map()
  vi.stubGlobal('localStorage', {
    getItem: (key) => items.get(key) ?? null,
    setItem: (key, value) => items.set(key, value),
  })
  vi.stubGlobal('document', {})
  return () => vi.unstubAllGlobals()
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
  'in the callbacks of a promise': [
    ['new', 'crashed', ['[1]']],
    `import { api, sent } from './api'
    const setToken = (token) => localStorage.setItem('token', token), getToken = () => localStorage.getItem('token')
    const useIt = defineStore('it', { state: () => ({ rows: [1], found: [] }), actions: { work() {
      here()
      return pause()
        .then(() => { api.post(this.rows); this.rows.push(2); setToken('new'); this.found.push(getToken()) })
        .then(() => { this.found.push(api.crash()) })
        .catch((error) => this.found.push(error.message))
    } }, offload: { work: true } })
    export default async () => (await useIt().work(), [...useIt().found, sent])`,
    API,
  ],
  'in the order of the plain code, for a function that is not awaited': [
    ['first', 'second'],
    `import { api } from './api'
    const useIt = defineStore('it', { state: () => ({ log: [] }), actions: {
      async keep() { api.post(this.log); this.log.push('first'); await api.post(1) },
      work() { here(); this.keep(); this.log.push('second') },
    }, offload: { work: true } })
    export default async () => (await useIt().work(), useIt().log)`,
    API,
  ],
  'a handle to call later': [
    ['shown', 'shown', 'hidden', 'closed', 'body'],
    `const log = []
    function spin() { const page = document; log.push(page && 'shown'); return () => log.push('hidden') }
    function cover() { const page = document; log.push(page && 'shown'); return { close() { log.push('closed') } } }
    async function request() { const page = document; return page && new Response('body') }
    const useIt = defineStore('it', { actions: { async work() {
      here()
      const hide = spin()
      let loading
      try { loading = cover(); const response = await request(); return await response.text() } finally { hide(); loading?.close() }
    } }, offload: { work: true } })
    export default async () => { const body = await useIt().work(); return [...log, body] }`,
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
  'a poll that the action starts': [
    ['started', 2],
    `import { api } from './api'
    const useIt = defineStore('it', { state: () => ({ isOn: false, rounds: 0 }), actions: {
      async poll() { while (this.isOn) { await api.post(1); this.rounds++; await pause() } },
      work() { here(); this.isOn = true; this.poll(); return 'started' },
    }, offload: { work: true } })
    export default async () => {
      const it = useIt(), said = await it.work()
      await new Promise((resolve) => watch(() => it.rounds >= 2, (isDone) => isDone && resolve(), { immediate: true }))
      it.isOn = false
      return [said, Math.min(it.rounds, 2)]
    }`,
    API,
  ],
  'a dialog that commits a function around its resolve': [
    'yes',
    `import { createStore } from 'vuex'
    import { withOffload } from 'pinia-offload/vuex'
    const store = createStore(withOffload({
      state: () => ({ dialog: null }),
      mutations: { open: (state, dialog) => (state.dialog = dialog) },
      actions: {
        confirm: ({ commit }) => new Promise((resolve) => { const answer = (text) => resolve(text); commit('open', { answer }) }),
        async work({ dispatch }) { here(); return await dispatch('confirm') },
      },
      offload: { work: true },
    }))
    export default () => (store.watch(({ dialog }) => dialog, ({ answer }) => answer('yes')), store.dispatch('work'))`,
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

it.each([
  ["setToken('new'); state.token = getToken()", 1],
  ["state.token = getToken(); setToken('new')", 0],
])('warns of a read that a page call before it changes, where it cannot wait: %s', async (steps, count) => {
  const main = `import { createStore } from 'vuex'; import { withOffload } from 'pinia-offload/vuex'
    const setToken = (token) => { localStorage.setItem('token', token) }, getToken = () => localStorage.getItem('token')
    export default createStore(withOffload({
      state: () => ({ token: '' }),
      mutations: { signIn(state) { ${steps} } },
      actions: { work: ({ commit }) => commit('signIn') },
      offload: { work: true },
    }))`
  const warn = vi.spyOn(console, 'warn').mockImplementation(() => {})
  onTestFinished(() => warn.mockRestore())
  await (await importProject({ 'main.ts': main }, 'worker')).default.dispatch('work')
  expect(warn.mock.calls.map(String)).toEqual(
    Array(count).fill(expect.stringContaining("`localStorage.getItem('token')` after a page call")),
  )
})
