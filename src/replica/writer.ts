import { NULL_CLASS } from './classes'
import { bodyOf, fieldsOf, writeFields } from './fields'
import { kinds } from './kinds'
import { EXTENSIBLE, type Change, type Contents, type Layout, type Realm, type Writer } from './types'
import { applyLock, RAW_MARK, sameValues } from './values'

const asIs = <Value>(value: Value): Value => value

/** Writes to objects that nothing observes. */
export const plainWriter: Writer = { view: asIs, touched() {}, holder: () => asIs }

function setClass(target: object, { type, kind }: Layout, realm: Realm): void {
  const builtIn = kind === 'record' ? Object.prototype : (Object.getPrototypeOf(target) as object)
  const prototype = !type ? builtIn : type.name === NULL_CLASS.name ? null : realm.prototypeOf(type, builtIn)
  Object.setPrototypeOf(target, prototype)
}

function markRaw(target: object): void {
  Object.defineProperty(target, RAW_MARK, { value: true, configurable: true })
}

/** Fills an object that `Kind.create` has just made. */
export function fill(target: object, contents: Contents, writer: Writer, realm: Realm): void {
  const { layout, values } = contents
  const hold = writer.holder(target, layout)
  const { keys } = layout
  if (keys) {
    for (let i = 0; i < keys.length; i++) (target as Record<string, unknown>)[keys[i]] = hold(values[i])
  } else {
    kinds[layout.kind].write?.(target, [], bodyOf(contents), plainWriter, hold)
    if (layout.tail) {
      writeFields(target, { ...layout, lock: EXTENSIBLE }, [], fieldsOf(contents), plainWriter, hold, realm)
    }
  }
  if (layout.type) setClass(target, layout, realm)
  if (layout.raw) markRaw(target)
  applyLock(target, layout.lock)
}

/** Changes an object in place. It must hold `from` now. */
export function write({ target, from, to }: Change, writer: Writer, realm: Realm): void {
  const hold = writer.holder(target, from.layout)
  const { keys } = from.layout
  if (keys && from.layout === to.layout) {
    for (let i = 0; i < keys.length; i++) {
      if (Object.is(from.values[i], to.values[i])) continue
      ;(target as Record<string, unknown>)[keys[i]] = hold(to.values[i])
      writer.touched(target, keys[i])
    }
    return
  }
  const [before, after] = [bodyOf(from), bodyOf(to)]
  if (!sameValues(before, after)) kinds[from.layout.kind].write!(target, before, after, writer, hold)
  writeFields(target, from.layout, fieldsOf(from), fieldsOf(to), writer, hold, realm)
  if (to.layout.type?.name !== from.layout.type?.name) setClass(target, to.layout, realm)
  if (to.layout.raw && !from.layout.raw) markRaw(target)
  applyLock(target, to.layout.lock)
}
