// A model of actions that call the page and write to a second store, with offloaded getters, interleaved at random.
import fc from 'fast-check'
import { createPinia, defineStore as definePlainStore, disposePinia } from 'pinia'
import { defineStore } from 'pinia-offload'
import { expect } from 'vitest'
import { watchEffect } from 'vue'

const call = fc.record({
  name: fc.constantFrom('asking', 'asking', 'parallel', 'unbound', 'pure'),
  asks: fc.array(fc.constantFrom('now', 'gated', 'gated', 'nested', 'failing', 'unawaited'), {
    maxLength: 3,
  }),
  ending: fc.oneof(
    { arbitrary: fc.constant('return'), weight: 30 },
    { arbitrary: fc.constant('throw'), weight: 6 },
    { arbitrary: fc.constant('exit'), weight: 1 },
  ),
})

export const interleaving = fc.array(
  fc.oneof(
    { arbitrary: fc.record({ call }), weight: 12 },
    { arbitrary: fc.record({ edit: fc.constantFrom('own', 'other') }), weight: 10 },
    { arbitrary: fc.record({ answer: fc.nat(9) }), weight: 8 },
    { arbitrary: fc.record({ cancel: fc.nat(9) }), weight: 3 },
    { arbitrary: fc.record({ wait: fc.constantFrom('task', 'gate', 'gate') }), weight: 14 },
    { arbitrary: fc.constant({ dispose: true }), weight: 1 },
  ),
  { minLength: 4, maxLength: 20, size: 'max' },
)

/** Each step leaves its mark in the store, and in the second one if `this.other` stands for that. */
async function work(token, { asks, ending }) {
  const mark = (step) => {
    this.marks[`${token} ${step}`] = true
    if (this.other) this.other.marks[`${token} ${step}`] = true
  }
  try {
    for (const [step, how] of asks.entries()) {
      mark(step)
      const answer = this.ask(`${token} ${step}`, how)
      if (how === 'unawaited') continue
      const got = await answer.catch((error) =>
        error.message === 'refused' ? `${token} ${step}` : Promise.reject(error),
      )
      if (got !== `${token} ${step}`) throw new Error('It got the answer to another call')
      if (!this.marks[`page ${got}`]) throw new Error("It did not see the page's edit")
    }
    if (ending === 'throw') throw new Error('planned')
    if (ending === 'exit' && !globalThis.document) process.exit()
  } finally {
    mark('end')
  }
}

function pure(token) {
  this.marks[`${token} end`] = true
  if (this.other) this.other.marks[`${token} end`] = true
}

const getters = { marked: ({ marks }) => Object.keys(marks).sort() }

/** What the bundler plugin adds to `offload` for actions that use another store. */
function markFor(actions, other) {
  const setup = (store, scope) => {
    const self = () => Object.create(store, { other: { value: scope.store('other') } })
    const bound = Object.entries(actions).map(([name, action]) => [
      name,
      (...args) => action.apply(self(), args),
    ])
    return { actions: Object.fromEntries(bound), getters }
  }
  const uses = () => ({ data: { other: { get: () => other, keys: ['marks'] } } })
  return {
    [Symbol.for('pinia-offload.bundled')]: { worker: 'inline', key: 'model', served: { setup }, uses },
  }
}

/** @param isMarked Whether the actions reach the second store themselves too. That takes an inline pool. */
export async function play(steps, pool, isMarked) {
  const pinia = createPinia()
  const other = definePlainStore('other', { state: () => ({ marks: {} }) })(pinia)
  const expected = { own: [], other: [] }
  const gates = []
  const calls = []
  const nextTask = () => new Promise(setImmediate)
  let [isOpen, isDisposed] = [false, false]

  function edit(which, mark) {
    ;(which === 'own' ? store : other).marks[mark] = true
    expected[which].push(mark)
  }

  function ask(mark, how) {
    if (!this.marks[mark]) calls.push({ outcome: 'The writes before a page call had not landed' })
    edit('other', `page ${mark}`)
    const answer = () => (edit('own', `page ${mark}`), mark)
    if (how === 'failing') return (answer(), Promise.reject(new Error('refused')))
    if (how === 'nested') return start({ name: 'pure', asks: [], ending: 'return' }).then(answer)
    return how === 'gated' && !isOpen
      ? new Promise((resolve) => gates.push(() => resolve(answer())))
      : answer()
  }

  const actions = { asking: work, parallel: work, unbound: work, pure }
  const store = defineStore('model', {
    state: () => ({ marks: {} }),
    getters,
    actions: { ...actions, ask },
    offload: {
      asking: { pool },
      parallel: { pool, concurrency: 'parallel' },
      unbound: { pool, transaction: false },
      pure: { pool },
      marked: { pool },
      ask: 'main',
      ...(isMarked && markFor(actions, other)),
    },
  })(pinia)
  pinia._e.run(() => watchEffect(() => store.marked))

  function start(plan) {
    const made = { ...plan, token: calls.length + 1, controller: new AbortController() }
    calls.push(made)
    return (made.settled = store[plan.name](made.token, plan, made.controller.signal).then(
      () => (made.outcome = 'done'),
      (error) =>
        (made.outcome =
          { OffloadError: error.code, Error: error.message, AbortError: error.name }[error.name] ??
          error.stack),
    ))
  }
  const isBusy = () => calls.some(({ outcome }) => !outcome)

  try {
    for (const [index, step] of steps.entries()) {
      if (step.call) start(step.call)
      else if (step.edit) edit(step.edit, `edit ${index}`)
      else if (step.dispose) isDisposed = !store.$dispose()
      else if (step.wait)
        do await nextTask()
        while (step.wait === 'gate' && !gates.length && isBusy())
      else if ('answer' in step) gates.splice(step.answer % gates.length, 1)[0]?.()
      else calls[step.cancel % calls.length]?.controller.abort()
    }
    // The calls of a disposed store must settle with no answer.
    isOpen = !isDisposed
    if (isOpen) for (const answer of gates) answer()
    while (isBusy()) await Promise.all(calls.map(({ settled }) => settled))

    const mayDie = calls.some(({ ending }) => ending === 'exit')
    for (const { name, token, asks, ending, outcome, controller } of calls) {
      const planned = name !== 'pure' && ending === 'throw' ? 'planned' : 'done'
      const mayAbort = isDisposed || controller?.signal.aborted
      expect([planned, mayAbort && 'AbortError', mayDie && 'WORKER_FAILED']).toContain(outcome)
      if (outcome !== planned) continue
      const marks = [...(name === 'pure' ? [] : asks.keys()), 'end'].map((step) => `${token} ${step}`)
      expected.own.push(...marks)
      expected.other.push(...marks.slice(0, -1).map((mark) => `page ${mark}`), ...(isMarked ? marks : []))
    }
    expect(Object.keys(store.marks)).toEqual(expect.arrayContaining(expected.own))
    expect(Object.keys(other.marks)).toEqual(expect.arrayContaining(expected.other))
    const ofActions = ({ marks }) =>
      Object.keys(marks)
        .filter((mark) => /^\d/.test(mark))
        .sort()
    if (isMarked) expect(ofActions(other)).toEqual(ofActions(store))
    await store.$offload.marked.settled()
    expect(store.marked).toEqual(getters.marked(store))
    expect(Object.values(store.$offload).some(({ pending }) => pending)).toBe(false)
    return calls.map(({ outcome }) => outcome)
  } finally {
    disposePinia(pinia)
  }
}
