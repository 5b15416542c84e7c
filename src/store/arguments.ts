import { cannotCross } from '../errors/state'
import { Copier } from '../replica/copy'
import { describe, kinds } from '../replica/kinds'
import type { Mirror } from '../replica/mirror'
import { pathOf, search } from '../replica/paths'
import type { Reader } from '../replica/reader'
import type { Contents, Values } from '../replica/types'
import { hasIdentity } from '../replica/values'
import { plainWriter } from '../replica/writer'

const isSignal = (value: object): value is AbortSignal =>
  value instanceof AbortSignal || describe(value) === 'of type AbortSignal'

/**
 * A call's arguments. What they hold is noted when the call is made. Which of them are objects of the state is
 * known only when it starts: those go as themselves, and the others as copies.
 */
export class Arguments {
  readonly signals: AbortSignal[] = []
  /** The copies of the present try. Changing one is no change to the store. */
  copies = new Set<object>()

  #values: Values
  #noted = new Map<object, Contents>()

  /** @param isMirrored Spares noting an object of the state, which can be as large as the state. */
  constructor(
    readonly reader: Reader,
    values: Values,
    isMirrored: (target: object) => boolean,
  ) {
    this.#values = reader.strip([...values], false)
    const waiting = [{ values: this.#values, deep: false }]
    for (let next; (next = waiting.pop());) {
      for (const value of next.values) {
        if (!hasIdentity(value) || this.#noted.has(value)) continue
        if (isMirrored(value) && !isSignal(value)) continue
        const contents = reader.read(value, next.deep)
        const { kind, deep } = contents.layout
        this.#noted.set(value, contents)
        if (kind === 'opaque' && isSignal(value)) this.signals.push(value)
        if (!kinds[kind].binary) waiting.push({ values: contents.values, deep })
      }
    }
  }

  /**
   * The values to send.
   * @param signal Goes in place of each `AbortSignal`.
   * @param unpicked The parts of the state that the mirror does not have.
   */
  *resolve(mirror: Mirror, signal: AbortSignal, unpicked: unknown[]): Generator<void, Values> {
    const { reader } = this
    // The search can cover the whole state, so it is made only for arguments that are reactive.
    const suspects = unpicked.length
      ? [...this.#noted.keys()].filter((each) => reader.proxies.has(each) && !mirror.ids.has(each))
      : []
    const elsewhere = yield* search(reader, unpicked, suspects)

    const copier = new Copier((original) => {
      if (mirror.ids.has(original) || elsewhere.has(original)) return undefined
      const contents = this.#noted.get(original) ?? reader.read(original, false)
      if (contents.layout.kind !== 'opaque') return contents
      throw cannotCross(pathOf(reader, { arguments: this.#values }, original), describe(original))
    }, reader.realm)
    for (const original of this.signals) copier.substitutes.set(original, signal)
    const values = this.#values.map((value) => copier.copy(value))
    yield* copier.finish(plainWriter)

    this.copies = new Set()
    for (const [original, { target }] of copier.copies) {
      this.copies.add(target)
      // The copy of a reactive object has its refs unwrapped too.
      if (reader.proxies.has(original)) reader.proxies.set(target, {})
    }
    return values
  }
}
