import type { Ref } from 'vue'

/** A ref that stands for a variable, or for a state key of another store. The mirror reads and writes through it. */
export class Box {
  readonly __v_isRef = true

  /** @param __v_isShallow False if what it holds is part of a reactive state. */
  constructor(
    readonly __v_isShallow: boolean,
    public get: () => unknown,
    public set: (value: unknown) => void,
  ) {}

  get value(): unknown {
    return this.get()
  }

  set value(value: unknown) {
    this.set(value)
  }
}

/** A computed whose value goes to the worker. A computed itself stays on the page, since reading it has a cost. */
export class PageValue {
  static #known = new WeakMap<Ref, PageValue>()

  readonly __v_isRef = true

  constructor(readonly source: Ref) {}

  static of(source: Ref): PageValue {
    return PageValue.#known.get(source) ?? PageValue.#known.set(source, new PageValue(source)).get(source)!
  }

  get value(): unknown {
    return this.source.value
  }

  set value(value: unknown) {
    this.source.value = value
  }
}
