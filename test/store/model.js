// A model of calls, main-thread edits, cancels, throws and worker deaths, interleaved at random.
import fc from 'fast-check'
import { createPinia, defineStore as definePlainStore, disposePinia } from 'pinia'
import { defineStore } from 'pinia-offload'
import { expect } from 'vitest'
import { toRaw, watchEffect } from 'vue'

const row = fc.nat(9)
const call = fc.record({
  name: fc.constantFrom('queued', 'queued', 'parallel', 'latest', 'retried'),
  verb: fc.constantFrom('stamp', 'sort', 'append', 'rebuild', 'count'),
  pauses: fc.boolean(),
  ending: fc.oneof(
    { arbitrary: fc.constant('return'), weight: 30 },
    { arbitrary: fc.constant('throw'), weight: 6 },
    { arbitrary: fc.constant('exit'), weight: 1 },
  ),
})

export const interleaving = fc.array(
  fc.oneof(
    { arbitrary: fc.record({ call }), weight: 3 },
    { arbitrary: fc.record({ edit: fc.constantFrom('note', 'append', 'remove', 'count'), row }), weight: 3 },
    { arbitrary: fc.record({ cancel: fc.nat(9) }), weight: 1 },
    { arbitrary: fc.record({ wait: fc.constantFrom('task', 'start', 'start', 'end') }), weight: 4 },
  ),
  { minLength: 4, maxLength: 20, size: 'max' },
)

/** Each call leaves its token in two objects, so a partial commit shows. */
async function work(token, { verb, pauses, ending }) {
  this.$task.progress(token)
  this.begun[token] = true
  if (verb === 'stamp') for (const row of this.rows) row[`stamp ${token}`] = true
  if (verb === 'sort') this.rows.reverse()
  if (verb === 'append') this.rows.push({ id: `worker ${token}` })
  if (verb === 'rebuild') this.rows = this.rows.map((row) => ({ ...row }))
  if (verb === 'count') this.count++
  if (pauses) await new Promise(setImmediate)
  if (ending === 'throw') throw new Error('planned')
  if (ending === 'exit') process.exit()
  this.ended.add(token)
}

function read() {
  return JSON.stringify([this.rows, this.count, this.begun, [...this.ended]])
}

const getters = {
  noted: ({ rows }) => rows.filter((row) => row.note),
  summary() {
    return `${this.noted.length} of ${this.rows.map((row) => row.id + Object.keys(row).length)}, ${this.count}`
  },
  // Only commits change what these two read.
  begunCount: ({ begun }) => Object.keys(begun).length,
  endedCount: ({ ended }) => ended.size,
}

export async function play(steps, pool) {
  const pinia = createPinia()
  const store = defineStore('model', {
    state: () => ({ rows: [0, 1, 2].map((id) => ({ id })), count: 0, begun: {}, ended: new Set() }),
    getters,
    actions: { queued: work, parallel: work, latest: work, retried: work, read },
    offload: {
      queued: { pool },
      parallel: { pool, concurrency: 'parallel' },
      latest: { pool, concurrency: 'latest' },
      retried: { pool, conflict: 'retry' },
      read: { pool },
      ...Object.fromEntries(Object.keys(getters).map((name) => [name, { pool }])),
    },
  })(pinia)
  const expected = { notes: new Map([0, 1, 2].map((id) => [id, undefined])), removed: new Set(), count: 0 }
  const calls = []
  const nextTask = () => new Promise(setImmediate)

  const commits = []
  store.$subscribe(() => commits.push([Object.keys(store.begun).length, store.ended.size]), { flush: 'sync' })

  const renders = []
  const render = () => renders.push([store.ended.size, store.begunCount, store.endedCount, store.summary])
  pinia._e.run(() => watchEffect(render))

  function start(plan) {
    const made = { ...plan, token: calls.length + 1, controller: new AbortController() }
    made.settled = store[plan.name](made.token, plan, made.controller.signal).then(
      () => (made.outcome = 'done'),
      (error) =>
        (made.outcome =
          { OffloadError: error.code, Error: error.message, AbortError: error.name }[error.name] ??
          error.stack),
    )
    calls.push(made)
  }

  function edit(kind, index, mark) {
    const target = store.rows[index % store.rows.length]
    if (kind === 'count') [store.count, expected.count] = [store.count + 1, expected.count + 1]
    else if (kind === 'append' || !target) {
      store.rows.push({ id: mark })
      expected.notes.set(mark, undefined)
    } else if (kind === 'note') expected.notes.set(target.id, (target.note = mark))
    else expected.removed.add(store.rows.splice(store.rows.indexOf(target), 1)[0].id)
  }

  async function wait(until) {
    const next = calls.find(({ outcome }) => !outcome)
    if (until === 'end') return next?.settled
    do await nextTask()
    while (until === 'start' && next && !next.outcome && !store.$offload[next.name].progress)
  }

  try {
    for (const [index, step] of steps.entries()) {
      if (step.call) start(step.call)
      else if (step.edit) edit(step.edit, step.row, `main ${index}`)
      else if (step.wait) await wait(step.wait)
      else calls[step.cancel % calls.length]?.controller.abort()
    }
    await Promise.all(calls.map(({ settled }) => settled))

    for (const { outcome, ending } of calls) {
      const planned = { return: 'done', throw: 'planned', exit: 'WORKER_FAILED' }[ending]
      expect(outcome).toBeOneOf([planned, 'AbortError', 'CONFLICT'])
    }
    const done = calls.filter(({ outcome }) => outcome === 'done')
    const tokens = done.map(({ token }) => token)
    expect(Object.keys(store.begun).map(Number)).toEqual(tokens)
    expect([...store.ended].sort((a, b) => a - b)).toEqual(tokens)
    expect(commits.filter(([begun, ended]) => begun !== ended)).toEqual([])
    expect(store.count).toBe(expected.count + done.filter(({ verb }) => verb === 'count').length)

    for (const { verb, token } of done) {
      const id = `worker ${token}`
      if (verb === 'append') expected.notes.set(id, expected.notes.get(id))
    }
    const rows = [...expected.notes].filter(([id]) => !expected.removed.has(id))
    expect(store.rows.map(({ id, note }) => [id, note]).sort()).toEqual(rows.sort())
    // A parallel call computes them from a state that lacks the commits made beside it, so they are pending then.
    if (!calls.some(({ name }) => name === 'parallel'))
      expect(renders.filter(([size, begun, ended]) => size !== begun || size !== ended)).toEqual([])
    const plain = definePlainStore('plain', { state: () => toRaw(store.$state), getters })(pinia)
    await Promise.all(Object.keys(getters).map((name) => store.$offload[name].settled()))
    for (const name of Object.keys(getters)) expect(store[name]).toEqual(plain[name])
    expect(store.noted.every((row, index) => row === plain.noted[index])).toBe(true)
    expect(await store.read()).toBe(read.call(toRaw(store.$state)))
    expect(Object.values(store.$offload).some(({ pending }) => pending)).toBe(false)
    return calls.map(({ outcome }) => outcome)
  } finally {
    disposePinia(pinia)
  }
}
