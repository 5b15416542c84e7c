/**
 * For each object that an effect has read, Vue makes a table that outlives the effect. For 100,000 rows those take as
 * much memory as the rows, and every later write has to look into one. So past a limit, the fields that a getter
 * reads on the page are kept from Vue. Their records are watched by noticing writes, and a write to any field counts.
 */
import { isRef, reactive } from 'vue'
import { isObject } from '../replica/values'
import { makeReaderProbe, track } from './batch'
import { canNoticeWrites, handlerOf, onWrite } from './writes'

/** So many objects are left to Vue, which tells their fields apart. The state itself is among the first. */
const LEFT_TO_VUE = 1000

let handler: ReturnType<typeof handlerOf> | undefined

/** Whether Vue's trap would do no more than track the field, and unwrap or proxy its value. */
const isOrdinary = (target: object, key: string | symbol): boolean =>
  typeof key === 'string' &&
  !key.startsWith('__') &&
  key !== 'hasOwnProperty' &&
  !Array.isArray(target) &&
  !isRef(target)

/** Runs `read` in an effect, and adds to `untracked` the records whose fields it has read without Vue's knowing. */
function readLightly(read: () => void, untracked: Set<object>): void {
  const { get } = (handler ??= handlerOf(() => reactive({})))
  const tracked = new Set<object>()
  // A computed that runs meanwhile needs all of its own dependencies.
  const currentReader = makeReaderProbe()
  const own = currentReader()
  if (!own) return read()
  handler.get = function (target, key, receiver) {
    if (tracked.size < LEFT_TO_VUE) tracked.add(target)
    if (tracked.has(target) || !isOrdinary(target, key) || currentReader() !== own)
      return get.call(this, target, key, receiver)
    untracked.add(target)
    const value: unknown = Reflect.get(target, key, receiver)
    return isRef(value) ? value.value : isObject(value) ? reactive(value) : value
  }
  try {
    read()
  } finally {
    handler.get = get
  }
}

/** Runs `read` once, and calls `onChange` after a write to anything that it has read. `read` must not throw. */
export function trackLightly(read: () => void, onChange: () => void): { stop(): void } {
  const untracked = new Set<object>()
  const tracker = track(canNoticeWrites() ? () => readLightly(read, untracked) : read, onChange)
  if (!untracked.size) return tracker
  const stop = onWrite((target) => untracked.has(target) && onChange())
  return { stop: () => (tracker.stop(), stop()) }
}
