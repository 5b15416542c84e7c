import { describe, kinds } from '../../replica/kinds'
import type { Reader } from '../../replica/reader'
import type { Contents, Values } from '../../replica/types'
import { hasIdentity, isObject, isRef, toRaw, type VueMarks } from '../../replica/values'

const isSignal = (value: object): value is AbortSignal =>
  value instanceof AbortSignal || describe(value) === 'of type AbortSignal'

/** After so many objects, plain ones are only cloned, which is ten times as quick as reading them. */
const READ_EXACTLY = 256

const isPlain = (value: object & VueMarks): boolean =>
  Object.getPrototypeOf(value) === Object.prototype &&
  Object.isExtensible(value) &&
  !value.__v_skip &&
  !value.__v_isRef

/**
 * A call's arguments. What they hold is noted when the call is made. Which of them are objects of the state is
 * known only when it starts: those go as themselves, and the others as copies.
 */
export class Arguments {
  readonly values: Values
  readonly signals: AbortSignal[] = []
  readonly noted = new Map<object, Contents>()
  /** Plain records, each followed by its shallow clone. One can stand here more than once. */
  readonly cloned: object[] = []
  /** Whether there is a ref in them, which the state would unwrap. */
  hasRefs = false
  /** Whether an object is one of the present try's copies. Changing one is no change to the store. */
  isCopy: (target: object) => boolean = () => false

  /** @param isMirrored Spares noting an object of the state, which can be as large as the state. */
  constructor(reader: Reader, values: Values, isMirrored: (target: object) => boolean) {
    this.values = reader.strip([...values], false)
    const waiting = [{ values: this.values, deep: false }]
    /** The cloned records that hold objects. Most hold none, and need no entry to keep the walk from looping. */
    const entered = new Set<object>()
    for (let next; (next = waiting.pop());) {
      const isMany = this.noted.size + next.values.length > READ_EXACTLY
      for (const value of next.values) {
        if (!hasIdentity(value)) continue
        if (isMany && isObject(value) && isPlain(value)) {
          const children = this.#clone(value)
          if (children && !entered.has(value) && !isMirrored(value))
            waiting.push({ values: children, deep: next.deep })
          if (children) entered.add(value)
          continue
        }
        if (this.noted.has(value) || (isMirrored(value) && !isSignal(value))) continue
        // Whatever code a ref has stays behind, as a computed's does.
        const contents = reader.read(value, next.deep, isRef(value) ? 'ref' : undefined)
        const { kind, deep } = contents.layout
        this.noted.set(value, contents)
        this.hasRefs ||= kind === 'ref'
        if (kind === 'opaque' && isSignal(value)) this.signals.push(value)
        if (!kinds[kind].binary) waiting.push({ values: contents.values, deep })
      }
    }
  }

  /** Returns the objects in the record, if it has any. */
  #clone(record: object): Values | undefined {
    const clone: Record<string, unknown> = { ...record }
    let children: Values | undefined
    this.cloned.push(record, clone)
    for (const key in clone) {
      const held = clone[key]
      if (typeof held === 'object' && held) (children ??= []).push(toRaw(held))
    }
    return children
  }
}
