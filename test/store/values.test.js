import { createPool } from 'pinia-offload'
import { expect, it, vi } from 'vitest'
import { computed, isReactive, isRef, markRaw, reactive, ref, shallowReactive, shallowRef, toRaw } from 'vue'
import { offloaded, rejection } from './stores.js'

it('passes objects of the state as themselves, in both directions', async () => {
  const store = offloaded(() => ({ rows: [{ id: 1 }, { id: 2 }] }), {
    next(row, { also }) {
      row.seen = also === row
      return { row: this.rows[this.rows.indexOf(row) + 1] }
    },
  })
  const [first, second] = store.rows
  expect((await store.next(first, { also: first })).row).toBe(second)
  expect(first.seen).toBe(true)
})

it('keeps references to the state itself', async () => {
  const store = offloaded(() => ({ n: 0, rows: [{}, {}] }), {
    adopt(state) {
      state.n++
      this.rows[1].owner = this.$state
      return [this.rows[0].owner === this.$state, state === this.$state]
    },
  })
  store.rows[0].owner = store.$state
  expect(await store.adopt(store.$state)).toEqual([true, true])
  expect(await store.adopt(store.$state)).toEqual([true, true])
  expect(store.rows[1].owner).toBe(store.$state)
  expect(store.n).toBe(2)
})

it('copies other arguments when the call is made', async () => {
  const store = offloaded(() => ({ kept: null }), {
    keep(form) {
      form.touched = true
      this.kept = form
    },
  })
  const form = reactive({ name: ref('a'), tags: ['x'] })
  const call = store.keep(form)
  form.tags.push('late')
  await call
  expect(store.kept).toEqual({ name: 'a', tags: ['x'], touched: true })
  expect(form).toEqual({ name: 'a', tags: ['x', 'late'] })
})

it('unwraps nested refs where Vue does, and writes through them', async () => {
  const [inRecord, inArray] = [ref(1), ref(10)]
  const store = offloaded(() => ({ box: { inRecord }, list: [inArray] }), {
    add() {
      this.box.inRecord++
      this.list[0].value++
    },
  })
  await store.add()
  expect([inRecord.value, inArray.value]).toEqual([2, 11])
  expect(isRef(toRaw(store.box).inRecord)).toBe(true)
})

it('sees and writes what Vue does not track', async () => {
  const state = () => ({
    shallow: shallowRef([{ n: 1 }]),
    flat: shallowReactive({ inner: { n: 1 } }),
    raw: markRaw({ n: 1 }),
    date: new Date(1),
    bytes: new Float64Array(5000).fill(1),
  })
  const store = offloaded(state, {
    double() {
      for (const each of [this.shallow[0], this.flat.inner, this.raw]) each.n *= 2
      this.date.setTime(this.date * 2)
      this.bytes[4999] *= 2
    },
  })
  const shown = computed(() => store.shallow[0].n)
  await store.double()
  expect(shown.value).toBe(2)
  for (const each of [store.shallow[0], store.flat.inner, store.raw]) each.n++
  store.date.setTime(3)
  store.bytes[4999]++
  await store.double()
  expect([shown.value, store.flat.inner.n, store.raw.n, +store.date, store.bytes[4999]]).toEqual(
    Array(5).fill(6),
  )
  expect([store.shallow, store.flat.inner, store.raw].some(isReactive)).toBe(false)
})

it('keeps objects as the keys of a Map and the members of a Set', async () => {
  const store = offloaded(() => ({ rows: [{}, {}, {}], notes: new Map(), chosen: new Set() }), {
    move() {
      this.notes.set(this.rows[1], `${this.notes.get(this.rows[0])}!`)
      this.notes.delete(this.rows[0])
      if (this.chosen.delete(this.rows[0])) this.chosen.add(this.rows[2])
    },
  })
  store.notes.set(store.rows[0], 'note')
  store.chosen.add(store.rows[0])
  await store.move()
  expect(store.rows.map((row) => store.notes.get(row))).toEqual([undefined, 'note!', undefined])
  expect(store.rows.map((row) => store.chosen.has(row))).toEqual([false, false, true])
})

it('treats __proto__ and constructor as data', async () => {
  const store = offloaded(() => ({ data: JSON.parse('{"__proto__":{"n":1},"constructor":1}'), made: null }), {
    change() {
      this.data.__proto__.n++
      this.data.constructor++
      this.made = JSON.parse('{"__proto__":{"polluted":true}}')
    },
    add() {
      Object.defineProperty(this.data.__proto__, '__proto__', { value: 5, enumerable: true, writable: true })
    },
  })
  await store.change()
  await store.add()
  expect(JSON.stringify(toRaw(store.$state))).toBe(
    '{"data":{"__proto__":{"n":2,"__proto__":5},"constructor":2},"made":{"__proto__":{"polluted":true}}}',
  )
  expect(Object.getPrototypeOf(toRaw(store.made))).toBe(Object.prototype)
  expect({}.polluted).toBeUndefined()
})

it('takes a state, an argument and a result that are 100,000 levels deep', async () => {
  function chain() {
    let head = null
    for (let level = 0; level < 100_000; level++) head = { next: head }
    return head
  }
  function length(head) {
    let count = 0
    for (; head; head = head.next) count++
    return count
  }
  const store = offloaded(() => ({ head: chain() }), {
    join(tail) {
      let last = this.head
      while (last.next) last = last.next
      last.next = tail
      return tail
    },
  })
  expect(length(toRaw(await store.join(chain())))).toBe(100_000)
  expect(length(toRaw(store.head))).toBe(200_000)
})

it('leaves what cannot cross on the main thread, where an action can move it', async () => {
  class Chart {}
  const things = [
    vi.fn(),
    document.createElement('p'),
    Promise.resolve(),
    markRaw(new Chart()),
    new WeakMap(),
  ]
  const store = offloaded(() => ({ from: [...things], to: [] }), {
    move() {
      this.to = this.from.splice(0).reverse()
    },
  })
  await store.move()
  expect(toRaw(store.to).map((thing) => things.indexOf(thing))).toEqual([4, 3, 2, 1, 0])
})

it('names a placeholder that is used, even if the action catches the error', async () => {
  const store = offloaded(() => ({ rows: [{ format() {} }], text: '' }), {
    use() {
      try {
        this.text = this.rows[0].format()
      } catch {
        this.text = 'fallback'
      }
    },
  })
  expect(await rejection(store.use())).toMatchObject({ code: 'NOT_CLONEABLE', path: 'rows[0].format' })
  expect(store.text).toBe('')
})

it('refuses an argument, result or new value that cannot cross, and then carries on', async () => {
  const store = offloaded(() => ({ n: 0, box: {} }), {
    work(what) {
      this.n++
      what?.fn?.()
      if (what === 'state') this.box.callback = () => {}
      return what === 'result' ? { list: [new WeakMap()] } : this.n
    },
  })
  const cases = { 'arguments[0].fn': { fn() {} }, 'box.callback': 'state', 'result.list[0]': 'result' }
  for (const [path, argument] of Object.entries(cases)) {
    expect(await rejection(store.work(argument))).toMatchObject({
      code: 'NOT_CLONEABLE',
      path,
      action: 'work',
    })
  }
  expect(await store.work()).toBe(1)
  expect(store.box).toEqual({})
})

it('keeps the prototype of an instance, and names the class of a missing method', async () => {
  class Money {
    cents = 100
    format() {
      return `$${this.cents / 100}`
    }
  }
  const store = offloaded(() => ({ price: new Money() }), {
    raise() {
      this.price.cents *= 2
    },
    format() {
      return this.price.format()
    },
  })
  await store.raise()
  expect(store.price.format()).toBe('$2')
  const error = await rejection(store.format())
  expect(error).toMatchObject({ code: 'MISSING_SCOPE', message: expect.stringContaining('Money.format') })
})

const HIDDEN_CHANGES = [
  ['a new symbol key', (row) => (row[Symbol.for('mark')] = 1)],
  ['a key that is a symbol argument', (row, key) => (row[key] = 1), Symbol('given')],
  ['a non-enumerable key', (row) => Object.defineProperty(row, 'hidden', { value: 1 })],
  ['a key that it hides', (row) => Object.defineProperty(row, 'n', { enumerable: false })],
  ['a key that it makes read-only', (row) => Object.defineProperty(row, 'n', { writable: false })],
  ['a key that it makes permanent', (row) => Object.defineProperty(row, 'n', { configurable: false })],
  ['the loss of a prototype', (row) => Object.setPrototypeOf(row, null)],
]

it.each([false, true].flatMap((inline) => HIDDEN_CHANGES.map(([name, ...rest]) => [name, inline, ...rest])))(
  'commits %s of one row among many (inline: %s)',
  async (_name, inline, change, key) => {
    const state = () => ({ rows: Array.from({ length: 500 }, (_, n) => ({ n })) })
    const actions = {
      change,
      work(key) {
        this.change(this.rows[300], key)
      },
    }
    const store = offloaded(state, actions, inline ? { pool: createPool({ inline }) } : true)
    await store.work(key)
    const [row, expected] = [toRaw(store.rows[300]), { n: 300 }]
    change(expected, key)
    expect(Object.getOwnPropertyDescriptors(row)).toEqual(Object.getOwnPropertyDescriptors(expected))
    expect(Object.getPrototypeOf(row)).toBe(Object.getPrototypeOf(expected))
  },
)

it('undoes a field that a failed action made read-only', async () => {
  const store = offloaded(() => ({ row: { n: 1 } }), {
    lock() {
      Object.defineProperty(this.row, 'n', { writable: false })
      throw new Error('planned')
    },
    add() {
      this.row.n++
    },
  })
  await rejection(store.lock())
  await store.add()
  expect(store.row.n).toBe(2)
})

it('refuses a getter that an action puts in place of a field', async () => {
  const store = offloaded(() => ({ row: { n: 1, double: 0 } }), {
    derive() {
      Object.defineProperty(this.row, 'double', { get: () => 2 })
    },
  })
  expect(await rejection(store.derive())).toMatchObject({ code: 'NOT_CLONEABLE' })
  expect(store.row).toEqual({ n: 1, double: 0 })
})

it('notices that the main thread has frozen a row', async () => {
  const store = offloaded(() => ({ row: { n: 0 } }), {
    add() {
      this.row.n++
    },
  })
  await store.add()
  Object.freeze(toRaw(store.row))
  expect(await rejection(store.add())).toBeInstanceOf(TypeError)
})

it('sends a big state as it was at one moment, although the page writes between slices', async () => {
  const rows = Array.from({ length: 60_000 }, () => ({ n: 0, label: 'row' }))
  const store = offloaded(() => ({ rows }), {
    ends() {
      return [this.rows[0].n, this.rows.at(-1).n]
    },
  })
  let isRunning = true
  const call = store.ends().finally(() => (isRunning = false))
  while (isRunning) {
    store.rows[0].n = ++store.rows.at(-1).n
    await new Promise(setImmediate)
  }
  const [first, last] = await call
  expect(first).toBeGreaterThan(0)
  expect(first).toBe(last)
})

it('answers LIMIT for an array that is too long to read', async () => {
  const store = offloaded(() => ({ list: [] }), { size: () => 1 })
  toRaw(store.list)[2 ** 31] = 1
  expect((await rejection(store.size())).code).toBe('LIMIT')
  store.list = []
  expect(await store.size()).toBe(1)
})

it('answers LIMIT for more than 5,000,000 objects', async () => {
  const store = offloaded(() => ({ list: Array.from({ length: 5_000_001 }, () => ({})) }), { size: () => 1 })
  expect((await rejection(store.size())).code).toBe('LIMIT')
  store.list = []
  expect(await store.size()).toBe(1)
})
