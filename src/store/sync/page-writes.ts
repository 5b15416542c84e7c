import { toRaw, watch, effectScope } from 'vue'
import { track } from '../../reactivity/batch'
import { canNoticeWrites, onWrite } from '../../reactivity/writes'
import { ROOT } from '../../replica/mirror'
import type { Member } from '../types'
import type { Replica } from './replica'

/** Stands for any object, where Vue's own tracking has to do and cannot tell which one was written to. */
export const ANY = -1

/** @param id Undefined for an object that the replica does not have. */
export type PageWriteListener = (id: number | undefined, key?: PropertyKey) => void

/** Calls `onChange` whenever `read` comes to give something else. */
function watchValue(read: () => unknown, onChange: () => void): () => void {
  let value: unknown
  const tracker = track(
    () => {
      try {
        value = toRaw(read())
      } catch {
        value = {}
      }
    },
    () => {
      const old = value
      tracker.run()
      if (!Object.is(old, value)) onChange()
    },
  )
  return tracker.stop
}

/**
 * Reports each write to a replica's objects that Vue would see, until the returned function is called.
 *
 * @param keys The keys of the root to watch.
 * @param customRefs The ids of the custom refs to watch.
 * @param isMuted Spares looking up an id for each write of a commit.
 */
export function watchPageWrites(
  { mirror, root }: Replica,
  member: Pick<Member, 'state'>,
  keys: Iterable<string>,
  customRefs: Iterable<number>,
  listener: PageWriteListener,
  isMuted?: () => boolean,
): () => void {
  const { ids, targets } = mirror
  const stops = [
    onWrite((target, key) => {
      if (isMuted?.()) return
      const id = ids.get(target)
      if (id !== ROOT) listener(id, key)
    }),
    // A new state object changes where later writes go, even if it holds the same.
    watchValue(member.state, () => listener(ROOT)),
    watchValue(
      () => String(Object.keys(member.state())),
      () => listener(ROOT),
    ),
  ]
  for (const key of keys) {
    const read = (): unknown => root.read(member, key)
    stops.push(watchValue(read, () => listener(ROOT, key)))
    if (!canNoticeWrites())
      stops.push(
        effectScope(true).run(() => watch(read, () => listener(ANY), { deep: true, flush: 'sync' }))!,
      )
  }
  for (const id of customRefs) {
    const ref = targets[id] as { value: unknown }
    stops.push(
      watchValue(
        () => ref.value,
        () => listener(id),
      ),
    )
  }
  return () => stops.forEach((stop) => stop())
}

/** Past this many, the keys of writes are not kept, and each counts for its whole object. */
const MAX_KEYS = 1000

/** The keys written in each object. */
type KeysById = Map<number, Set<PropertyKey | undefined> | undefined>

/** What the page has written to a replica's objects during a call. */
export class PageWrites {
  /** The writes that the worker has not been sent. */
  byId: KeysById = new Map()
  /** Those that came in the middle of a sync, which has caught up on them. */
  caughtUp: KeysById[] = []
  /** Whether something was written that the replica does not have. */
  hasOthers = false
  /** How many writes to its objects there have been in all. */
  count = 0

  #isMuted = false
  #stop: (() => void) | undefined

  /** @param onFirst Called for the first write after each `clear` or `catchUp`. */
  constructor(
    readonly replica: Replica,
    readonly member: Member,
    readonly onFirst: () => void,
  ) {}

  /** Starts to listen, or takes in the keys and refs that the replica has gained. */
  listen(): void {
    const { root, mirror } = this.replica
    const keys = [...Object.keys(toRaw(this.member.state())), ...root.scope.refs.keys()]
    this.stop()
    this.#stop = watchPageWrites(
      this.replica,
      this.member,
      keys,
      mirror.customRefs,
      (id, key) => this.#add(id, key),
      () => this.#isMuted,
    )
  }

  stop(): void {
    this.#stop?.()
  }

  clear(): void {
    this.catchUp()
    this.caughtUp = []
  }

  /** Takes the writes so far to be sent, and returns the ids of their objects. */
  catchUp(): number[] {
    const { byId } = this
    this.caughtUp.push(byId)
    this.byId = new Map()
    this.hasOthers = false
    return [...byId.keys()]
  }

  /** Runs a commit's own writes, and starts afresh. */
  ignore(write: () => void): void {
    this.#isMuted = true
    try {
      write()
    } finally {
      this.#isMuted = false
      this.clear()
    }
  }

  #add(id: number | undefined, key?: PropertyKey): void {
    const { byId } = this
    if (this.#isMuted) return
    if (id === undefined) return void (this.hasOthers = true)
    this.count++
    if (!byId.size) this.onFirst()
    if (!byId.has(id)) byId.set(id, byId.size < MAX_KEYS ? new Set() : undefined)
    byId.get(id)?.add(key)
  }
}
