import { kinds } from './kinds'
import type { Contents, Realm, Writer } from './types'
import { hasIdentity } from './values'
import { fill } from './writer'

/** Makes new objects from noted contents. Objects that were shared stay shared, and cycles stay cycles. */
export class Copier {
  /** Each original's copy, and what the copy holds. */
  readonly copies = new Map<object, { target: object; contents: Contents }>()
  /** Values to put in place of originals, rather than copies. */
  readonly substitutes = new Map<object, unknown>()
  #unfilled: { target: object; contents: Contents }[] = []

  /** @param contentsOf What an object held, or undefined for one that is to stay itself. */
  constructor(
    readonly contentsOf: (original: object) => Contents | undefined,
    readonly realm: Realm,
  ) {}

  /** The copy of a value. It is empty until `finish` has run. */
  copy(original: unknown): unknown {
    if (!hasIdentity(original)) return original
    const known = this.substitutes.get(original) ?? this.copies.get(original)?.target
    if (known !== undefined || this.substitutes.has(original)) return known
    const noted = this.contentsOf(original)
    const kind = noted && kinds[noted.layout.kind]
    if (!kind || (kind.fixed && !kind.late)) return original

    const { layout } = noted
    const contents = {
      layout,
      values: kind.late ? noted.values.map((value) => this.copy(value)) : [...noted.values],
    }
    const target = kind.create(this.#seedOf(original, noted) as never, contents, this.realm) as object
    const made = { target, contents }
    this.copies.set(original, made)
    this.#unfilled.push(made)
    return target
  }

  *finish(writer: Writer): Generator<void> {
    for (let made, steps = 1; (made = this.#unfilled.pop()); steps++) {
      const { layout, values } = made.contents
      const { binary, late } = kinds[layout.kind]
      for (let i = 0; !binary && !late && i < values.length; i++) {
        values[i] = this.copy(values[i])
        if (i % 512 === 511) yield
      }
      fill(made.target, made.contents, writer, this.realm)
      if (steps % 512 === 0) yield
    }
  }

  #seedOf(original: object, { layout, values }: Contents): unknown {
    // The original buffer may have been transferred away since.
    if (layout.kind === 'buffer')
      return (values as Uint8Array[]).reduce((size, page) => size + page.length, 0)
    return kinds[layout.kind].seed?.(original, this.realm)
  }
}
