import { OffloadError } from 'pinia-offload'
import { expect, it } from 'vitest'
import { offloaded, rejection } from './stores.js'

const state = () => ({ n: 0, rows: [{ n: 1 }], other: { n: 0 } })
const helper = () => 1

it('gives `this` the getters, the other actions, $state, $patch and $id', async () => {
  const getters = {
    double: (state) => state.n * 2,
    quadruple() {
      return this.double * 2
    },
  }
  const actions = {
    add(by) {
      this.n += by
    },
    async work() {
      await this.add(1)
      const before = this.quadruple
      this.$patch({ other: { added: true } })
      this.$patch((state) => state.n++)
      this.$state.n++
      return [this.$id, before, this.quadruple]
    },
  }
  const store = offloaded(state, actions, true, { getters })
  expect(await store.work()).toEqual(['test', 4, 12])
  expect(store.$state).toEqual({ ...state(), n: 3, other: { n: 0, added: true } })
})

it('names an import or helper that the worker lacks, writes nothing, and carries on', async () => {
  const store = offloaded(state, {
    work(which) {
      this.n++
      if (which === 'import') return OffloadError.name
      try {
        return which && helper()
      } catch {
        return 'swallowed'
      }
    },
  })
  for (const [which, name] of Object.entries({ import: 'OffloadError', local: 'helper' })) {
    const error = await rejection(store.work(which))
    expect(error).toBeInstanceOf(OffloadError)
    expect(error).toMatchObject({ code: 'MISSING_SCOPE', store: 'test', action: 'work' })
    expect(error.message).toMatch(new RegExp(`"${name}".*bundler plugin`))
  }
  await store.work()
  expect(store.n).toBe(1)
})

it('refuses what exists only on the main thread, and a write outside the state', async () => {
  const store = offloaded(state, {
    dispose() {
      this.$dispose()
    },
    stray() {
      this.undeclared = 1
    },
  })
  expect((await rejection(store.dispose())).code).toBe('MISSING_SCOPE')
  expect((await rejection(store.stray())).code).toBe('INVALID_CALL')
})

it('sends only the picked keys, and names another that is touched', async () => {
  const actions = {
    work(how) {
      this.n = this.rows.length
      if (how === 'read') return this.other
      if (how === 'write') this.other = null
      if (how === 'state') return this.$state.other
      if (how === 'spread') return { ...this.$state }
    },
  }
  const store = offloaded(state, actions, { pick: ['n', 'rows'] })
  for (const how of ['read', 'write', 'state', 'spread']) {
    expect(await rejection(store.work(how))).toMatchObject({ code: 'MISSING_SCOPE', path: 'other' })
  }
  await store.work()
  expect(store.$state).toEqual({ ...state(), n: 1 })
})

it('changes an object outside `pick` that is passed as an argument', async () => {
  const actions = {
    choose(row) {
      row.n++
      this.other = row
    },
  }
  const store = offloaded(state, actions, { pick: ['other'] })
  await store.choose(store.rows[0])
  expect(store.other).toBe(store.rows[0])
  expect(store.rows[0].n).toBe(2)
})

it('passes on a thrown error whole, and rolls back', async () => {
  const store = offloaded(state, {
    fail() {
      this.rows[0].n = 9
      Object.freeze(this.rows)
      throw Object.assign(new RangeError('too far', { cause: new Error('why') }), { status: 4 })
    },
    read() {
      return [this.rows[0].n, Object.isFrozen(this.rows)]
    },
  })
  const error = await rejection(store.fail())
  expect(error).toBeInstanceOf(RangeError)
  expect(error).toMatchObject({ message: 'too far', status: 4, cause: { message: 'why' } })
  expect(store.$state).toEqual(state())
  expect(await store.read()).toEqual([1, false])
})

it('never lets a timer of a finished call write to the store', async () => {
  const store = offloaded(state, {
    leave() {
      const [row] = this.rows
      const timer = setInterval(() => {
        row.n++
        this.n++
        globalThis.onTick?.(timer)
      })
    },
    async outlast() {
      clearInterval(await new Promise((resolve) => (globalThis.onTick = resolve)))
      this.other.n = 1
    },
  })
  await store.leave()
  await store.outlast()
  expect(store.$state).toEqual({ ...state(), other: { n: 1 } })
})

it('never lets a promise of a finished call write to the store', async () => {
  const store = offloaded(state, {
    leave() {
      const [row] = this.rows
      new Promise((resolve) => (globalThis.resume = resolve)).then(() => row.n++)
    },
    async outlast() {
      await globalThis.resume()
      this.other.n = 1
    },
  })
  await store.leave()
  await store.outlast()
  expect(store.$state).toEqual({ ...state(), other: { n: 1 } })
})
