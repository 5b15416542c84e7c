// Random state graphs, random programs that change them, and a strict comparison of two graphs.
import fc from 'fast-check'
import { isReactive, isRef, markRaw, reactive, ref, shallowRef, toRaw } from 'vue'

const KEYS = ['a', 'b', 'c', '0', '7', '2', 'isPrototypeOf', 'x y']

class Point {
  length() {}
}

const primitive = fc.oneof(
  fc.integer({ min: -3, max: 3 }),
  fc.constantFrom(undefined, null, true, false, NaN, -0, 1.5, 2 ** 31, 2 ** 28, -(2 ** 28), 5n, '', 'text'),
)
const KINDS = [
  'record',
  'record',
  'array',
  'array',
  'map',
  'set',
  'date',
  'regexp',
  'bytes',
  'bare',
  'instance',
]
const WRAPS = [...Array(6).fill('none'), 'frozen', 'sealed', 'raw', 'proxy', 'ref', 'shallowRef']

const child = fc.oneof(fc.record({ value: primitive }), fc.record({ node: fc.nat(30) }))
export const graph = fc.array(
  fc.record({
    kind: fc.constantFrom(...KINDS),
    wrap: fc.constantFrom(...WRAPS),
    children: fc.array(fc.tuple(fc.constantFrom(...KEYS), child), { maxLength: 5 }),
  }),
  { minLength: 1, maxLength: 14, size: 'max' },
)

/** Builds the state that a `graph` describes. Each call makes new objects. */
export function build(nodes) {
  const bytes = new ArrayBuffer(16)
  const make = {
    record: () => ({}),
    array: () => [],
    map: () => new Map(),
    set: () => new Set(),
    date: () => new Date(1000),
    regexp: () => /a/g,
    bytes: (index) => (index % 2 ? new Uint8Array(bytes, 4, 8) : new Float32Array(bytes)),
    bare: () => Object.create(null),
    instance: () => new Point(),
  }
  const targets = nodes.map(({ kind }, index) => make[kind](index))
  const wrap = { proxy: reactive, ref, shallowRef }
  const held = nodes.map((node, index) => (wrap[node.wrap] ?? ((target) => target))(targets[index]))
  nodes.forEach(({ kind, children }, index) => {
    const target = targets[index]
    for (const [key, { node, value }] of children) {
      const item = node === undefined ? value : held[node % nodes.length]
      if (kind === 'array') target.push(item)
      else if (kind === 'map') target.set(key, item)
      else if (kind === 'set') target.add(item)
      else if (['record', 'bare', 'instance'].includes(kind)) target[key] = item
    }
  })
  nodes.forEach(({ kind, wrap }, index) => {
    if (kind === 'bytes' || kind === 'regexp') return
    if (wrap === 'frozen') Object.freeze(targets[index])
    if (wrap === 'sealed') Object.seal(targets[index])
    // A raw instance of a class stays on the main thread, which a program could not walk through.
    if (wrap === 'raw' && kind !== 'instance') markRaw(targets[index])
  })
  return { first: held[0], last: held.at(-1), all: [...held], byName: { ...held } }
}

const path = fc.array(fc.nat(20), { maxLength: 4 })
export const program = fc.array(
  fc.record({
    path,
    verb: fc.nat(59),
    key: fc.constantFrom(...KEYS),
    index: fc.nat(6),
    source: fc.oneof(
      fc.record({ value: primitive }),
      fc.record({ path }),
      fc.record({ make: fc.nat(8), path }),
    ),
  }),
  { maxLength: 8, size: 'max' },
)

/** An action that runs a `program`. It uses nothing but `this`, so that a worker can run it. */
export function interpret(steps, fails) {
  const unref = (value) => (value?.__v_isRef ? value.value : value)
  const tag = (value) => Object.prototype.toString.call(value).slice(8, -1)
  const isObject = (value) => typeof value === 'object' && value !== null
  const childrenOf = (value) =>
    tag(value) === 'Map' || tag(value) === 'Set' ? [...value.values()] : Object.values(value)
  const follow = (path) =>
    path.reduce((value, step) => {
      const objects = childrenOf(value).map(unref).filter(isObject)
      return objects[step % objects.length] ?? value
    }, this.$state)
  const inside = (path) => (follow(path) === this.$state ? this.all : follow(path))

  function valueOf({ value, path, make }) {
    if (!path) return value
    const old = inside(path)
    if (make === undefined) return old
    const cycle = { old }
    cycle.self = cycle
    return [
      { a: old, b: 1 },
      [old, 2, old],
      new Map([['a', old]]),
      new Set([old, 1]),
      new Date(make),
      new Int16Array([1, 2]),
      Object.freeze({ b: old }),
      cycle,
      /b/iy,
    ][make]
  }

  for (const { path, verb, key, index, source } of steps) {
    const target = follow(path)
    const value = valueOf(source)
    const choose = (...edits) => edits[verb % edits.length]()
    const assign = (key) => (target[key]?.__v_isRef ? (target[key].value = value) : (target[key] = value))
    const rank = (item) => tag(unref(item))
    if (target === this.$state) this[verb % 2 ? 'first' : 'last'] = value
    else if (tag(target) === 'Date') target.setTime(index)
    else if (tag(target) === 'RegExp') target.lastIndex = index
    else if (ArrayBuffer.isView(target)) target[index % target.length] = verb
    else if (tag(target) === 'Map') {
      choose(
        () => target.set(key, value),
        () => target.delete(key),
        () => target.delete(key) && target.set(key, value),
        () => target.set(isObject(value) ? index : value, index),
        () => index || target.clear(),
      )
    } else if (tag(target) === 'Set') {
      choose(
        () => [...target].includes(value) || isObject(value) || target.add(value),
        () => target.add({ value }),
        () => target.delete([...target][index]),
      )
    } else if (!Object.isExtensible(target)) {
      if (!Object.isFrozen(target) && Object.hasOwn(target, key)) assign(key)
    } else if (Array.isArray(target)) {
      choose(
        () => target.push(value),
        () => target.pop(),
        () => target.shift(),
        () => target.unshift(value),
        () => target.splice(index, 2, value),
        () => target.reverse(),
        () => target.sort((a, b) => rank(a).localeCompare(rank(b))),
        () => assign(index),
        () => (target.length = index),
        () => delete target[index],
        () => (target.note = value),
        () => (this.last = target.filter((_item, at) => at % 2)),
      )
    } else {
      choose(
        () => assign(key),
        () => assign(key),
        () => delete target[key],
        () => delete target[key] && assign(key),
      )
    }
  }
  if (fails) throw new Error('planned')
  return inside(steps.at(-1)?.path ?? [])
}

function entriesOf(value) {
  if (isRef(value)) return [['value', value.value]]
  if (ArrayBuffer.isView(value))
    return Object.entries({ at: value.byteOffset, size: value.length, of: value.buffer })
  if (value instanceof ArrayBuffer) return Object.entries(new Uint8Array(value))
  if (value instanceof Date) return [['time', value.getTime()]]
  if (value instanceof RegExp) return [[String(value), value.lastIndex]]
  if (value instanceof Map) return [...value]
  if (value instanceof Set) return [...value].map((item, index) => [index, item])
  // The mark of `markRaw` is hidden, so its place among the keys means nothing.
  const keys = Reflect.ownKeys(value).sort((a, b) => (a === '__v_skip') - (b === '__v_skip'))
  return keys.map((key) => [key, value[key]])
}

/**
 * Compares two graphs: values, order, sharing, locks and prototypes. It remembers which objects it has paired,
 * so a later comparison also finds an object that was replaced in one graph and changed in place in the other.
 */
export function comparer() {
  const [forth, back] = [new Map(), new Map()]
  return function compare(expected, actual) {
    const seen = new Set()
    const pairs = [[expected, actual, 'state']]
    for (const [heldA, heldB, path] of pairs) {
      const [a, b] = [toRaw(heldA), toRaw(heldB)]
      const check = (what, left, right) => {
        if (!Object.is(left, right))
          throw new Error(`${path}: ${what} is ${String(right)}, not ${String(left)}`)
      }
      check('being an object', Object(a) === a, Object(b) === b)
      if (Object(a) !== a) {
        check('the value', a, b)
        continue
      }
      check('its identity', true, (forth.get(a) ?? b) === b && (back.get(b) ?? a) === a)
      forth.set(a, b)
      back.set(b, a)
      if (seen.has(a)) continue
      seen.add(a)
      check('the same prototype', true, Object.getPrototypeOf(a) === Object.getPrototypeOf(b))
      for (const test of ['isFrozen', 'isSealed', 'isExtensible'])
        check(test, Object[test](a), Object[test](b))
      const [left, right] = [entriesOf(a), entriesOf(b)]
      const keys = (entries) => entries.map(([key]) => `${typeof key} ${String(key)}`).join()
      check('the keys', keys(left), keys(right))
      left.forEach(([key, value], index) => pairs.push([value, right[index][1], `${path}.${String(key)}`]))
    }
  }
}

/** Reads all that Vue tracks under `root` into a string, as a view would. */
export function render(root) {
  const numbers = new Map([[root, 0]])
  let text = ''
  for (const value of numbers.keys()) {
    if (!isReactive(value) && !isRef(value)) continue
    for (const [key, item] of entriesOf(value)) {
      // Vue does not report a named key that is added to an array.
      if (key === 'note') continue
      if (Object(item) === item && !numbers.has(item)) numbers.set(item, numbers.size)
      text += `${String(key)}=${numbers.has(item) ? `#${numbers.get(item)}` : String(item)} `
    }
    text += '\n'
  }
  return text
}
