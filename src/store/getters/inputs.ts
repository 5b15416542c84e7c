import type { GetterOutcome } from '../../protocol/store'
import { ROOT } from '../../replica/mirror'
import { ANY, watchPageWrites, type PageWrites } from '../sync/page-writes'
import type { Replica } from '../sync/replica'
import type { Member } from '../types'
import type { Getter, Watch } from './getter'

interface InputsWatch extends Watch {
  hasFired: boolean
}

/** What a getter has read in one replica: some fields, and all objects under them. */
export class Inputs {
  readonly fields
  readonly objects

  constructor(
    readonly replica: Replica,
    { fields, objects }: NonNullable<GetterOutcome['inputs']>,
  ) {
    this.fields = fields
    this.objects = objects
  }

  /** The keys of the root that it has read. */
  get keys(): string[] {
    return this.fields.flatMap(({ id, key }) => (id === ROOT && key !== undefined ? key : []))
  }

  /** Whether a write concerns the getter. With no key, it may have changed any field of the object. */
  include(id: number, key?: PropertyKey): boolean {
    if (id === ANY || this.objects[id]) return true
    const { fields } = this
    for (let i = 0; i < fields.length; i++) {
      if (fields[i].id === id && (key === undefined || key === fields[i].key)) return true
    }
    return false
  }

  /** A write that was caught up on counts too: it may announce one through `toRaw`, which the sync had passed. */
  includeAny({ byId, caughtUp }: PageWrites): boolean {
    for (const written of [byId, ...caughtUp]) {
      for (const [id, keys] of written)
        for (const key of keys ?? [undefined]) if (this.include(id, key)) return true
    }
    return false
  }

  /** Tells the getter of the first write that concerns it. Undefined if it is out of date already. */
  watch(getter: Getter, store: Pick<Member, 'state'>): InputsWatch | undefined {
    const { mirror } = this.replica
    const customRefs = [...mirror.customRefs].filter((id) => this.objects[id])
    // A setter of its own may have made something else of what the worker wrote to it.
    const differs = (id: number): unknown => mirror.reader.reread(mirror.targets[id]!, mirror.shadowOf(id))
    if (customRefs.some(differs)) return undefined
    const keys = this.objects[ROOT] ? Object.keys(store.state()) : new Set(this.keys)
    const stop = watchPageWrites(this.replica, store, keys, customRefs, (id, key) => {
      if (id === undefined || !this.include(id, key)) return
      stop()
      watch.hasFired = true
      getter.invalidate(watch)
    })
    const watch = { stop, inputs: this, hasFired: false }
    return watch
  }
}
