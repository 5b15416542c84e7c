import { NULL_CLASS } from './classes'
import { bodyOf, fieldsOf, writeFields } from './fields'
import { kinds } from './kinds'
import { EXTENSIBLE, HOLE } from './types'
import type { Change, Contents, Hold, Layout, Realm, Values, Writer } from './types'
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
  finish(target, layout, realm)
}

/** A multiple of the sizes of an entry and of a field. */
const STRIDE = 1200

/** The same for a long list, collection or dictionary, pausing now and then. */
export function* fillInSteps(
  target: object,
  contents: Contents,
  writer: Writer,
  realm: Realm,
): Generator<void> {
  const { layout } = contents
  if (layout.keys || kinds[layout.kind].binary) return fill(target, contents, writer, realm)
  const hold = writer.holder(target, layout)
  const [body, fields] = [bodyOf(contents), fieldsOf(contents)]
  for (let start = 0; start < body.length; start += STRIDE) {
    const some = body.slice(start, start + STRIDE)
    if (Array.isArray(target)) append(target, some, hold)
    else kinds[layout.kind].write!(target, [], some, plainWriter, hold)
    yield
  }
  const open = { ...layout, lock: EXTENSIBLE }
  for (let start = 0; start < fields.length; start += STRIDE) {
    writeFields(target, open, [], fields.slice(start, start + STRIDE), plainWriter, hold, realm)
    yield
  }
  finish(target, layout, realm)
}

function append(list: unknown[], items: Values, hold: Hold): void {
  for (const item of items) {
    if (item === HOLE) list.length++
    else list.push(hold(item))
  }
}

function finish(target: object, layout: Layout, realm: Realm): void {
  if (layout.type) setClass(target, layout, realm)
  if (layout.raw) markRaw(target)
  applyLock(target, layout.lock)
}

/** Changes an object in place. It must hold `from` now. */
export function write({ target, from, to, kept }: Change, writer: Writer, realm: Realm): void {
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
  // Stretches lie between differences, so a long body that has some need not be compared.
  const differs =
    (kept?.length && before === from.values && after === to.values) || !sameValues(before, after)
  if (differs) kinds[from.layout.kind].write!(target, before, after, writer, hold, kept)
  writeFields(target, from.layout, fieldsOf(from), fieldsOf(to), writer, hold, realm)
  if (to.layout.type?.name !== from.layout.type?.name) setClass(target, to.layout, realm)
  if (to.layout.raw && !from.layout.raw) markRaw(target)
  applyLock(target, to.layout.lock)
}
