import type { Thread } from '../pool'
import { Reader } from '../replica/reader'
import { Link } from './link'
import { MainRealm } from './realm'
import type { Action } from './types'

function keyOf(thread: Thread, { scope, options: { pick } }: Action): string {
  return JSON.stringify([thread.id, scope, pick && [...pick].sort()])
}

/** The replicas of one store: one for each worker that it has run in, and for each set of picked keys. */
export class Links {
  readonly realm = new MainRealm()
  readonly reader = new Reader(this.realm)
  readonly all = new Map<string, Link>()

  has(thread: Thread, action: Action): boolean {
    return this.all.has(keyOf(thread, action))
  }

  /** The link for a call that has leased `thread`. */
  to(thread: Thread, action: Action): Link {
    for (const { bundled } of action.modules) this.realm.learn(bundled?.classes)
    this.realm.learn(action.options.classes)
    const key = keyOf(thread, action)
    if (this.all.get(key)?.modules !== action.modules) {
      this.all.get(key)?.close()
      this.all.set(key, new Link(thread, this.reader, action, () => this.all.delete(key)))
    }
    return this.all.get(key)!
  }

  isMirrored(target: object): boolean {
    for (const { mirror } of this.all.values()) if (mirror.ids.has(target)) return true
    return false
  }

  close(): void {
    for (const link of this.all.values()) link.close()
  }
}
