import { changedAfterPageCall } from '../../errors/page-calls'
import { kinds } from '../../replica/kinds'
import { canChange, type Mirror } from '../../replica/mirror'
import type { Contents } from '../../replica/types'
import { isObject } from '../../replica/values'

/** The most objects that are watched for one commit, and the most values in one of them. */
const MOST = 1000

/**
 * A page call is made after the commit that it goes with, and so sees what the action has since written to its
 * arguments. A copy would be wrong for a call that keeps them. So this tells of such a write.
 */
export class Loans {
  #lent = new Map<object, [callee: string, Contents]>()

  constructor(readonly mirror: Mirror) {}

  add(callee: string, targets: object[]): void {
    const { ids, layouts, shadows, reader } = this.mirror
    const found = new Set(targets)
    for (const target of found) {
      if (this.#lent.size >= MOST) return
      const id = ids.get(target)
      const layout = layouts[id!]
      // A placeholder is among those that cannot change.
      const isSkipped =
        layout && (!canChange(layout) || kinds[layout.kind].binary || shadows[id!]!.length > MOST)
      if (isSkipped || this.#lent.has(target)) continue
      const contents = reader.read(target, false)
      this.#lent.set(target, [callee, contents])
      for (const value of contents.values) if (isObject(value)) found.add(value)
    }
  }

  /** Call it as the calls go to the page. */
  check(): void {
    const changed = [...this.#lent].find(([target, [, before]]) => this.mirror.reader.reread(target, before))
    this.#lent.clear()
    if (changed) console.warn(changedAfterPageCall(changed[1][0]))
  }
}
