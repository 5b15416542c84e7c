/**
 * Finds the id of an object. A Map would do, but each time that it grows it hashes all its keys again, in one step that
 * takes several frames for a very large state. So past a limit, objects carry their id in a private field, which no
 * other code can see or copy.
 */

/** Up to here the Map costs less: a field is one more allocation, and makes spreading the object slower. */
const FIRST_STAMPED = 130_000

class Existing {
  constructor(target: object) {
    return target
  }
}

/** Constructing one adds its field to an object that exists already. */
class Stamp extends Existing {
  readonly #id: number

  constructor(target: object, id: number) {
    super(target)
    this.#id = id
  }

  static of(target: unknown): number | undefined {
    return typeof target === 'object' && target && #id in target ? target.#id : undefined
  }
}

/**
 * An object keeps its first stamp for good, and may be in several mirrors. So a stamp counts only where `targets`
 * agrees with it, and the Map has all other ids.
 */
export class Ids {
  size = 0
  #next = 0
  #others = new Map<unknown, number>()

  /** @param isPlain Whether it is an ordinary record or list. Engines have fast paths for others, which a field ends. */
  constructor(
    readonly targets: readonly unknown[],
    readonly isPlain: (target: object) => boolean,
  ) {}

  get(target: unknown): number | undefined {
    // Rows are mostly asked for in the order in which they came, and the Map is a cache miss for each.
    if (target !== undefined && this.targets[this.#next] === target) return this.#next++
    const stamp = Stamp.of(target)
    const id = stamp !== undefined && this.targets[stamp] === target ? stamp : this.#others.get(target)
    if (id !== undefined) this.#next = id + 1
    return id
  }

  has(target: unknown): boolean {
    return this.get(target) !== undefined
  }

  /** For an object that has no id yet. */
  set(target: object, id: number): void {
    const stamp = Stamp.of(target)
    this.size++
    if (stamp === id && this.targets[id] === target) return
    if (stamp === undefined && id >= FIRST_STAMPED && this.isPlain(target)) new Stamp(target, id)
    else this.#others.set(target, id)
  }

  /** For one that has. It must leave `targets` too. */
  delete(target: unknown): void {
    this.size--
    if (this.#others.size) this.#others.delete(target)
  }
}
