import fc from 'fast-check'
import { createPinia, disposePinia } from 'pinia'
import { defineStore, onCommit } from 'pinia-offload'
import { expect, it } from 'vitest'
import { markRaw, ref, shallowRef, watch } from 'vue'
import { expectRoundTrip, ordered, plain } from './tools.js'

class Point {}

const KEYS = ['a', 'b', 'c', '0', 'x y']
const record = (items) => Object.fromEntries(items.map((item, index) => [KEYS[index], item]))
const MAKERS = {
  record,
  array: (items) => items,
  long: (items) => [...Array(40).keys(), ...items],
  map: (items) => new Map(items.map((item, index) => [KEYS[index], item])),
  keyed: (items) => new Map(items.map((item, index) => [item, index])),
  set: (items) => new Set(items),
  date: (items) => new Date(items.length),
  bytes: (items) => new Int16Array(items.length + 1),
  instance: (items) => Object.assign(new Point(), record(items)),
  bare: (items) => Object.assign(Object.create(null), record(items)),
  raw: (items) => markRaw(record(items)),
  frozen: (items) => Object.freeze(items),
  ref: ([item]) => ({ a: ref(item) }),
  shallowRef: ([item]) => ({ b: shallowRef(item) }),
}

/** Each object holds numbers and earlier objects, so that many are shared and none is in a cycle. */
function build(plans) {
  const made = []
  for (const [kind, picks] of plans) {
    made.push(
      MAKERS[kind](picks.map((pick) => (pick % 3 && made.length ? made[pick % made.length] : pick % 5))),
    )
  }
  return { one: made.at(-1), two: made.slice(-4), count: 0, outside: made.slice(0, 5) }
}

/** Runs on either thread, so it uses nothing from outside. */
function edit(steps, mayLink) {
  // As in Vue, an object under `markRaw` is not the proxy that another path gives.
  const raw = (value) => value?.__v_raw ?? value
  function reach(start) {
    const found = new Set(start.filter((value) => value && typeof value === 'object'))
    for (const each of found) {
      const inside = each instanceof Map ? [...each].flat() : each instanceof Set ? each : Object.values(each)
      for (let value of inside) {
        while (value?.__v_isRef) value = value.value
        if (value && typeof value === 'object') found.add(value)
      }
    }
    return [...found]
  }
  for (const [where, how, what, at] of steps) {
    const objects = reach([this.one, this.two])
    const target = objects[where % objects.length]
    const other = objects[what % objects.length]
    const fresh = [what, `text ${what}`, undefined, { made: what }, [what], new Date(what), NaN]
    let value = fresh[what % fresh.length]
    // The main thread links only what is new, or the two threads could make a cycle between them.
    if (mayLink && how % 2 && other && !reach([other]).map(raw).includes(raw(target)))
      value = at % 2 ? other : Object.freeze([other, what])
    const key = ['a', 'b', 'c', '0', 'new'][at % 5]

    if (!target || how === 11) this[at % 2 ? 'one' : 'count'] = value
    else if (Object.isFrozen(target)) this.one = Object.freeze([...target, value])
    else if (target instanceof Date) target.setTime(what)
    else if (ArrayBuffer.isView(target)) target[at % target.length] = what
    else if (target instanceof Set && how < 4) target.delete([...target][at % target.size])
    else if (target instanceof Set) target.add(value || what)
    else if (target instanceof Map && how < 4) target.delete([...target.keys()][at % target.size])
    else if (target instanceof Map) target.set(key, value)
    else if (!Array.isArray(target) && how < 3) delete target[key]
    else if (!Array.isArray(target)) target[key] = value
    else if (how < 2) target.splice(at % (target.length + 1), 1 + (what % 3))
    else if (how < 4) target.splice(at % (target.length + 1), 0, value)
    else if (how < 5) target.reverse()
    else if (how < 6) target.length = at % 4
    else if (how < 8) target.push(value)
    else target[at % (target.length + 1)] = value
  }
}

const number = fc.nat(60)
const plans = fc.array(
  fc.tuple(fc.constantFrom(...Object.keys(MAKERS)), fc.array(number, { maxLength: 4 })),
  {
    minLength: 3,
    maxLength: 10,
  },
)
const steps = (minLength) =>
  fc.array(fc.tuple(number, fc.nat(11), number, number), { minLength, maxLength: 5 })
const rounds = fc.array(fc.record({ worker: steps(1), main: steps(0) }), { minLength: 1, maxLength: 3 })

it("leads from any state to the next and back, through Immer's applyPatches", async () => {
  let checked = 0
  const property = fc.asyncProperty(plans, rounds, fc.boolean(), async (plans, rounds, picks) => {
    const pinia = createPinia()
    const store = defineStore('random', {
      state: () => build(plans),
      actions: {
        edit,
        act(steps) {
          this.edit(steps, true)
          this.$task.progress(1)
        },
      },
      offload: { act: { conflict: 'worker', pick: picks ? ['one', 'two', 'count'] : undefined } },
    })(pinia)
    const seen = []
    let commit
    onCommit(store, (given) => (commit = given))

    for (const { worker, main } of rounds) {
      let before
      commit = undefined
      // Progress arrives after the state was sent and before the commit, so these edits must be merged.
      const stop = watch(
        () => store.$offload.act.progress,
        (progress) => {
          if (!progress) return
          store.edit(main, false)
          before = plain(store.$state)
        },
        { flush: 'sync' },
      )
      await store.act(worker)
      stop()
      seen.push([commit ?? { patches: [], inversePatches: [] }, before, plain(store.$state)])
      if (commit) checked++
    }
    // Checked last, so that a patch that later writes had changed would fail.
    const last = ordered(plain(store.$state))
    for (const each of seen) expectRoundTrip(...each)
    expect(ordered(plain(store.$state))).toStrictEqual(last)
    disposePinia(pinia)
  })
  await fc.assert(property, { seed: 6, numRuns: 400 })
  expect(checked).toBeGreaterThan(400)
})
