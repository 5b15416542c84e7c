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
  'to a listener, with the state as it was, and before a later write': [
    ['draft', 'last'],
    `import { EventEmitter } from 'node:events'
    const bus = new EventEmitter(), seen = []
    const useIt = defineStore('it', { state: () => ({ text: 'draft' }), actions: { work() { here(); bus.emit('save'); this.text = 'last' } }, offload: { work: true } })
    export default async () => {
      bus.on('save', () => { seen.push(useIt().text); useIt().text = '' })
      await useIt().work()
      return [...seen, useIt().text]
    }`,
  ],
  'in the language that the action has set': [
    'de:name',
    `const useIt = defineStore('it', { actions: { work() { here(); document.i18n.locale = 'de'; return $t('name') } }, offload: { work: true } })
    export default () => {
      document.i18n = { locale: 'en' }
      globalThis.$t = (key) => document.i18n.locale + ':' + key
      return useIt().work()
    }`,
  ],
  'for a write whose value is another page call': [
    ['A!', 'A!'],
    `const useIt = defineStore('it', { actions: { work(text) {
      here()
      document.label = document.shout(text)
      return document.label
    } }, offload: { work: true } })
    export default async () => {
      document.shout = (text) => text.toUpperCase() + '!'
      return [await useIt().work('a'), document.label]
    }`,
  ],
  'with the branch as it was, and with none that is not taken': [
    [['lost'], 'kept', 1],
    `const useIt = defineStore('it', { state: () => ({ error: 'lost', n: 1 }), actions: { work(isOk) {
      here()
      document.show(isOk ? document.title : this.error)
      this.error = ''
      document.label ??= ++this.n
      return this.n
    } }, offload: { work: true } })
    export default async () => {
      const shown = []
      Object.assign(document, { label: 'kept', show: (text) => shown.push(text) })
      const n = await useIt().work(false)
      return [shown, document.label, n]
    }`,
  ],
  'for a branch that waits': [
    'ok',
    `import { api } from './api'
    const useIt = defineStore('it', { actions: { async work() { here(); document.show(document.title ?? await api.post(1)) } }, offload: { work: true } })
    export default async () => ((document.show = (text) => (document.label = text)), await useIt().work(), document.label)`,
    API,
  ],
  'to the caller of a function that ends with a moved action': [
    [1, 2, 3],
    `import { api } from './api'
    const useIt = defineStore('it', { state: () => ({ notes: [] }), actions: {
      note(text) { this.notes.push(text); return ['a'].map((key) => localStorage.getItem(key)) },
      async save() { here(); await api.post(1); this.note('saved') },
      async work() {
        here()
        await this.save()
        const counts = [this.notes.length]
        await api.post(2).then(() => { this.note('sent') })
        counts.push(this.notes.length)
        await (async () => { this.note('done') })()
        return [...counts, this.notes.length]
      },
    }, offload: { work: true } })
    export default () => useIt().work()`,
    API,
  ],
  'for requests that a returned helper makes, and the body of a response': [
    [['ok', 'ok'], 'body'],
    `import { api } from './api'
    const inTurn = async (items, task) => { const all = []; for (const item of items) all.push(await task(item)); return all }
    const useIt = defineStore('it', { actions: {
      request: async () => new Response('body'),
      async both() { here(); return inTurn([1, 2], (n) => api.post(n)) },
      async read() { here(); const response = await this.request(); return response.ok && await response.text() },
    }, offload: { both: true, read: true, request: 'main' } })
    export default async () => [await useIt().both(), await useIt().read()]`,
    API,
  ],
  'from a wrapper, whose callback stays in the worker': [
    ['done', 'failed'],
    `async function guarded(task) { try { return await task() } catch (error) { document.title = error.message } }
    const useIt = defineStore('it', { actions: { async work(fails) {
      return await guarded(async () => { here(); if (fails) throw new Error('failed'); return 'done' })
    } }, offload: { work: true } })
    export default async () => [await useIt().work(), (await useIt().work(true), document.title)]`,
  ],
  'to the caller of a function that ends with an action of another store': [
    1,
    `const useNotes = defineStore('notes', { state: () => ({ all: [] }), actions: {
      add(text) { this.all.push(text); return ['a'].map((key) => localStorage.getItem(key)) },
    } })
    const useIt = defineStore('it', { actions: {
      async save() { here(); await pause(); useNotes().add('saved') },
      async work() { here(); await this.save(); return useNotes().all.length },
    }, offload: { work: true } })
    export default () => useIt().work()`,
  ],
  'for each row, if the rows do not read what it writes': [
    [2, 3],
    `const useIt = defineStore('it', { state: () => ({ limit: 1, notes: [] }), actions: {
      note(row) { this.notes.push(row); return ['a'].map((key) => localStorage.getItem(key)) },
      work(rows) { here(); rows.forEach((row) => { this.note(row + this.limit) }) },
    }, offload: { work: true } })
    export default async () => (await useIt().work([1, 2]), [...useIt().notes])`,
  ],
  'to the next round of a loop that awaits it': [
    [0, 1],
    `const useIt = defineStore('it', { state: () => ({ notes: [] }), actions: {
      note(row) { this.notes.push(row); return ['a'].map((key) => localStorage.getItem(key)) },
      async work() { here(); for (const row of [1, 2]) await this.note(this.notes.length) },
    }, offload: { work: true } })
    export default async () => (await useIt().work(), [...useIt().notes])`,
  ],
  'to the caller of a Vuex action that ends with a dispatch': [
    1,
    `import { createStore } from 'vuex'
    import { withOffload } from 'pinia-offload/vuex'
    const store = createStore(withOffload({
      state: () => ({ notes: [] }),
      mutations: { add: (state, note) => state.notes.push(note) },
      actions: {
        note({ commit }, text) { commit('add', text); return ['a'].map((key) => localStorage.getItem(key)) },
        async save({ dispatch }) { here(); await pause(); dispatch('note', 'saved') },
        async work({ state, dispatch }) { here(); await dispatch('save'); return state.notes.length },
      },
      offload: { work: true },
    }))
    export default () => store.dispatch('work')`,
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

const TRACK = {
  'track.ts': `export const events = []
    export function track(...args) { const page = document; events.push(page && args[0]) }`,
}

describeApps('a page call whose result is unused changes nothing around it', {
  'a helper with one stays in the worker, also in a loop': [
    [[2, 6], 8, ['sum', 3]],
    `import { events, track } from './track'
    function price(row) { here(); if (row.qty > 2) track(row.qty, row.id); row.total = row.qty * 2 }
    function sum(rows) { track('sum', rows.length); here(); return rows.reduce((all, row) => all + row.qty * 2, 0) }
    const useIt = defineStore('it', { state: () => ({ rows: [{ qty: 1 }, { qty: 3 }] }), actions: { work() {
      const all = sum(this.rows)
      for (const row of this.rows) price(row)
      return [this.rows.map((row) => row.total), all]
    } }, offload: { work: true } })
    export default async () => [...(await useIt().work()), events]`,
    TRACK,
  ],
  'functions that run side by side are not split': [
    [1, 2, 3, 4, 5, 6],
    `import { EventEmitter } from 'node:events'
    const bus = new EventEmitter()
    const useIt = defineStore('it', { state: () => ({ next: 1, ids: [] }), actions: {
      async add(n) { const id = this.next; bus.emit('add', n); this.next++; await null; this.ids.push(id) },
      async addOne(n) { await this.add(n) },
      async work() {
        here()
        await Promise.all([1, 2].map((n) => this.addOne(n)))
        await Promise.all([this.addOne(3), this.addOne(4)])
        await Promise.all([5, 6].map(async (n) => { const id = this.next; bus.emit('add', n); this.next++; this.ids.push(id) }))
      },
    }, offload: { work: true } })
    export default async () => (bus.on('add', () => {}), await useIt().work(), useIt().ids)`,
  ],
  'a watcher does not see the action half done': [
    [[], 5],
    `const useIt = defineStore('it', { state: () => ({ rows: [{ id: 1 }, { id: 2 }], page: 0 }), actions: { work() {
      here()
      const row = this.rows.shift()
      document.moved = row
      this.rows.push(row)
      this.page = 5
    } }, offload: { work: true } })
    export default async () => {
      const seen = [], it = useIt()
      watch(() => it.rows.length, (length) => seen.push(length))
      await it.work()
      return [seen, it.page]
    }`,
  ],
  'an argument that is changed under another name is sent as it was': [
    ['{"name":"a"}', '{"name":"b"}', '{"name":"c"}'],
    `import { api, sent } from './api'
    const useIt = defineStore('it', { state: () => ({ form: { name: 'a' } }), actions: {
      rename(name) { this.form.name = name },
      a() { const form = this.form; api.post(form); this.form.name = 'b' },
      b() { api.post(this.form); this.rename('c') },
      c() { api.post(this.form); Object.assign(this.form, { name: 'd' }) },
    }, offload: { a: true, b: true, c: true } })
    export default async () => { for (const name of 'abc') await useIt()[name](); return sent }`,
    API,
  ],
})

const UNTIL =
  'const until = (test) => new Promise((resolve) => watch(test, (is) => is && resolve(), { immediate: true }))'

describeApps('the page sets a timer that outlasts the call, and the code around it stays in the worker', {
  'in the action itself': [
    ['saved', 'done'],
    `${UNTIL}
    const useIt = defineStore('it', { state: () => ({ note: '' }), actions: {
      async work(next) { here(); await pause(); this.note = 'saved'; setTimeout(() => (this.note = next), 20); return this.note },
    }, offload: { work: true } })
    export default async () => [await useIt().work('done'), (await until(() => useIt().note === 'done'), useIt().note)]`,
  ],
  'in a loop, for toasts of this store and of another': [
    [2, 2],
    `${UNTIL}
    const useToasts = defineStore('toasts', { state: () => ({ all: [] }), actions: { add(text) {
      here()
      const toast = { text }
      this.all.push(toast)
      window.setTimeout(() => this.all.splice(this.all.indexOf(toast), 1), 20)
    } } })
    const useIt = defineStore('it', () => {
      const notes = ref([]), toasts = useToasts()
      function note(text) { here(); notes.value.push(text); setTimeout(() => notes.value.shift(), 20) }
      function work() { ['a', 'b'].forEach((text) => { note(text); toasts.add(text) }); return [notes.value.length, toasts.all.length] }
      return { notes, work }
    }, { offload: { work: true } })
    export default async () => {
      globalThis.window = { setTimeout }
      const counts = await useIt().work()
      await until(() => useIt().notes.length + useToasts().all.length === 0)
      delete globalThis.window
      return counts
    }`,
  ],
  'for a row that a helper is given, and in a mutation': [
    [{ isLit: false }],
    `${UNTIL}
    import { createStore } from 'vuex'
    import { withOffload } from 'pinia-offload/vuex'
    function light(row) { here(); row.isLit = true; setTimeout(() => { row.isLit = false }, 20) }
    const store = createStore(withOffload({
      state: () => ({ rows: [{}, {}] }),
      mutations: { light(state) { light(state.rows[0]); setTimeout(() => state.rows.pop(), 20) } },
      actions: { work: ({ commit }) => commit('light') },
      offload: { work: true },
    }))
    export default async () => {
      await store.dispatch('work')
      await until(() => store.state.rows.length === 1 && !store.state.rows[0].isLit)
      return store.state.rows
    }`,
  ],
  'for each turn of a loop, before a request': [
    [2, 2],
    `${UNTIL}
    import { api } from './api'
    const useIt = defineStore('it', { state: () => ({ rows: [{ n: 0 }, { n: 0 }] }), actions: { async work() {
      here()
      for (let i = 0; i < this.rows.length; i++) { setTimeout(() => { this.rows[i].n++ }, 200); this.rows[i].n++ }
      await api.post(1)
    } }, offload: { work: true } })
    export default async () => (await useIt().work(), await until(() => useIt().rows[1].n === 2), useIt().rows.map(({ n }) => n))`,
    API,
  ],
  'but not one that reads a variable which changes': [
    false,
    `const useIt = defineStore('it', { state: () => ({ isSlow: false }), actions: {
      watchTime() { let isDone = false; setTimeout(() => { if (!isDone) this.isSlow = true }); isDone = true },
      work() { this.watchTime() },
    }, offload: { work: true } })
    export default async () => (await useIt().work(), await pause(), useIt().isSlow)`,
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
  [
    'a predicate in a returned call',
    'async work({ state }) { return pick(state.rows, (row) => localStorage.getItem(row)) }',
  ],
  [
    'a moved action whose commits are read',
    "work({ state, dispatch }) { state.rows.forEach((row) => { dispatch('warn', row) }); return state.notes.length }",
  ],
  [
    'a moved action whose commits the next round reads',
    "work({ state, dispatch }) { [1, 2].forEach(() => { dispatch('warn', state.notes.length) }) }",
  ],
  [
    'a moved action whose commits a later action reads',
    `step({ dispatch }) { dispatch('warn', 'a') }, count({ state, commit }) { commit('add', state.notes.length) },
    work({ dispatch }) { dispatch('step'); dispatch('count') }`,
  ],
  [
    'a moved helper whose changes are read',
    'work({ state }) { const made = state.rows.map(() => ({})); for (const row of made) label(row); return made }',
  ],
])('refuses to build %s, which cannot wait for the page', async (_, action) => {
  const main = `import { createStore } from 'vuex'; import { withOffload } from 'pinia-offload/vuex'
    const pick = (rows, test) => rows.filter((row) => test(row))
    function label(row) { row.labels = ['a'].map((key) => localStorage.getItem(key)) }
    export default createStore(withOffload({
      state: () => ({ rows: ['a'], notes: [] }),
      mutations: { add: (state, note) => state.notes.push(note), drop: (state) => state.notes.shift() },
      actions: { warn({ commit }, note) { commit('add', note); setTimeout(() => commit('drop'), 10) }, ${action} },
      offload: { work: true },
    }))`
  await expect(importProject({ 'main.ts': main }, 'worker')).rejects.toThrow(
    'at once, but that has to run on the page',
  )
})

it('refuses to build a write to the page that waits only if it is made', async () => {
  const main = `import { defineStore } from 'pinia-offload'
    export default defineStore('it', { actions: { async work(load) { document.cached ??= await load } }, offload: { work: true } })`
  await expect(importProject({ 'main.ts': main }, 'worker')).rejects.toThrow('Write the test as an `if`')
})

it('says that an action runs on the page if a wrapper there has most of it', async () => {
  const main = `import { createPinia } from 'pinia'; import { defineStore } from 'pinia-offload'
    export default defineStore('it', { state: () => ({ rows: [2, 1] }), actions: {
      async work() { await document.withLoading(async () => { this.rows = this.rows.toSorted((a, b) => a - b) }) },
    }, offload: { work: true } })(createPinia())`
  const warn = vi.spyOn(console, 'warn').mockImplementation(() => {})
  onTestFinished(() => warn.mockRestore())
  const store = (await importProject({ 'main.ts': main }, 'worker')).default
  document.withLoading = (task) => task()
  await store.work()
  expect(store.rows).toEqual([1, 2])
  expect(String(warn.mock.calls)).toContain('the callback that is most of the action')
})

it('says once that a helper has blocked the page, and why it ran there', async () => {
  const main = `import { createPinia } from 'pinia'; import { defineStore } from 'pinia-offload'
    function labels(keys) { globalThis.takeTime(); return keys.map((key) => localStorage.getItem(key)) }
    export default defineStore('it', { actions: { work() { return [labels(['a'])] } }, offload: { work: true } })(createPinia())`
  const store = (await importProject({ 'main.ts': main }, 'worker')).default
  const [warn, now] = [
    vi.spyOn(console, 'warn').mockImplementation(() => {}),
    performance.now.bind(performance),
  ]
  let skipped = 0
  vi.spyOn(performance, 'now').mockImplementation(() => now() + skipped)
  vi.stubGlobal('takeTime', () => (skipped += 1000))
  onTestFinished(() => vi.restoreAllMocks())
  await store.work()
  await store.work()
  expect(warn.mock.calls.map(String)).toEqual([
    expect.stringMatching(/it\.work has `labels` run on the page.*The cause is at main\.ts:2.*localStorage/),
  ])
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
