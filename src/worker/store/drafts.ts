import { Copier } from '../../replica/copy'
import { kinds } from '../../replica/kinds'
import type { Mirror } from '../../replica/mirror'
import { atOnce } from '../../replica/steps'
import { FROZEN, type Contents } from '../../replica/types'
import { isObject, sameValues } from '../../replica/values'
import { plainWriter, write } from '../../replica/writer'
import type { DraftTools } from './immer'

type Fields = Record<string, unknown>

/** Puts Immer drafts in place of the frozen values of a replica, and their outcomes in place of the drafts. */
export class Drafts {
  /** One draft that holds all others, so that an object which is moved between two of them stays one object. */
  #holder: unknown[]
  /** The fields that held a frozen value. Whatever the action leaves in them is frozen too. */
  #fields: [Fields, string][] = []

  /** @param isInState Whether an object was part of the state at the last commit. */
  constructor(
    readonly tools: DraftTools,
    readonly mirror: Mirror,
    readonly root: object,
    readonly isInState: (target: object) => boolean,
  ) {
    const positions = new Map<unknown, number>()
    const thawed = this.#read([root], (value) => {
      if (!Object.isFrozen(value) || !tools.isDraftable(value)) return true
      if (!positions.has(value)) positions.set(value, positions.size)
      return false
    })
    const holder = (this.#holder = tools.immer.createDraft([...positions.keys()]))
    for (const [target, { layout, values }] of thawed) {
      layout.keys?.forEach(
        (key, at) => positions.has(values[at]) && this.#fields.push([target as Fields, key]),
      )
      if (layout.kind === 'ref' && positions.has(values[0])) this.#fields.push([target as Fields, 'value'])
    }
    this.#replace(thawed, (value) => (positions.has(value) ? holder[positions.get(value)!] : value))
  }

  /** Ends the drafts, and returns `result` without any. */
  finish(result: unknown): unknown {
    const { immer, isDraft } = this.tools
    const box = [result]
    const drafts = new Set<object>()
    const around = this.#read([this.root, box], (value) =>
      isDraft(value) ? !drafts.add(value) : !(this.mirror.ids.has(value) && Object.isFrozen(value)),
    )
    const start = this.#holder.length
    for (const draft of drafts) this.#holder.push(draft)
    const outcomes = (immer.finishDraft(this.#holder) as object[]).slice(start)

    // What the action has frozen around a draft cannot be written to, so it is made anew.
    const copier = new Copier(
      (target) => (around.get(target)?.layout.lock === FROZEN ? around.get(target) : undefined),
      this.mirror.realm,
    )
    ;[...drafts].forEach((draft, index) => copier.substitutes.set(draft, outcomes[index]))
    this.#replace(around, (value) => copier.copy(value))
    atOnce(copier.finish(plainWriter))

    const values = [...outcomes, ...this.#fields.map(([target, key]) => target[key])]
    const isNew = (value: object): boolean => !this.isInState(value) && this.tools.isDraftable(value)
    for (const target of this.#read([values], isNew).keys()) Object.freeze(target)
    return box[0]
  }

  /** Reads the objects that `roots` lead to, going only through those that pass `enters`. */
  #read(roots: object[], enters: (value: object) => boolean): Map<object, Contents> {
    const { reader, realm } = this.mirror
    const found = new Map<object, Contents>()
    const queue = new Set(roots)
    for (const target of queue) {
      const contents = reader.read(target, false)
      if (kinds[contents.layout.kind].binary) continue
      found.set(target, contents)
      for (const value of contents.values) {
        if (isObject(value) && !realm.isOpaque(value) && enters(value)) queue.add(value)
      }
    }
    return found
  }

  #replace(objects: Map<object, Contents>, replacement: (value: unknown) => unknown): void {
    for (const [target, from] of objects) {
      if (from.layout.lock === FROZEN) continue
      const values = from.values.map(replacement)
      if (sameValues(from.values, values)) continue
      write({ target, from, to: { layout: from.layout, values } }, plainWriter, this.mirror.realm)
    }
  }
}
