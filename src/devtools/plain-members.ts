/** Times the actions and getters that are not offloaded, and keeps track of which of those actions are running. */
import { isComputed } from '../reactivity/refs'
import type { AnyFunction } from '../protocol/messages'
import type { Offloaded } from '../store'
import { hintIfBlocking, type PlainMember } from './hint'

/** The calls of ordinary actions that have not ended, oldest first, with the names that their frames have in a stack. */
export const runningActions = new Set<{ name: string; frames: string[] }>()

const originals = new WeakMap<AnyFunction, AnyFunction>()

/** The time so far that is some inner member's fault, so that it is not held against the one that uses it too. */
let blamedMs = 0

/** Runs `work`, and tells `judge` how long it took by itself. That returns whether the time is accounted for. */
export function timed<Result>(work: () => Result, judge: (ms: number) => boolean): Result {
  const [start, blamedBefore] = [performance.now(), blamedMs]
  try {
    return work()
  } finally {
    const ms = performance.now() - start - (blamedMs - blamedBefore)
    if (judge(ms)) blamedMs += ms
  }
}

function runOrdinaryAction(member: PlainMember, fn: AnyFunction, run: () => unknown): unknown {
  const frames = [member.key, fn.name].filter(Boolean)
  // Until its first `await`, even an anonymous function shows, by the frame of this one.
  const call = { name: member.name, frames: [runOrdinaryAction.name, ...frames] }
  const end = (): void => void runningActions.delete(call)
  let result: unknown
  runningActions.add(call)
  try {
    return (result = run())
  } finally {
    call.frames = frames
    if (result instanceof Promise) result.then(end, end)
    else end()
  }
}

/** A proxy, which keeps the name, the length and the marks that Pinia puts on a function. */
function watch(fn: AnyFunction, member: PlainMember): AnyFunction {
  if (typeof fn !== 'function' || originals.has(fn)) return fn
  const watched = new Proxy(fn, {
    apply(_fn, self, args) {
      const run = (): unknown =>
        timed(
          () => Reflect.apply(fn, self, args),
          (ms) => hintIfBlocking(member, ms),
        )
      return member.kind === 'getter' ? run() : runOrdinaryAction(member, fn, run)
    },
  })
  originals.set(watched, fn)
  return watched
}

/** A function as it was written, whose text a worker can be sent. */
export const unwatched = (fn: AnyFunction): AnyFunction => originals.get(fn) ?? fn

/**
 * Replaces the plain members among those that Pinia or Vuex is about to get.
 * @param kind That of the functions. A computed is always a getter.
 * @param needsPlugin Whether offloading a member takes the bundler plugin, which the store lacks.
 */
export function watchMembers(
  store: string,
  members: Record<string, unknown> = {},
  kind: PlainMember['kind'],
  { actions, getters, onPage }: Offloaded,
  needsPlugin = false,
): void {
  for (const [key, value] of Object.entries(members)) {
    if ((kind === 'action' && actions.has(key)) || getters.has(key)) continue
    const member = { name: `${store}.${key}`, key, kind, needsPlugin, staysOnPage: onPage.includes(key) }
    if (!isComputed(value)) members[key] = watch(value as AnyFunction, member)
    else if ('fn' in value) value.fn = watch(value.fn as AnyFunction, { ...member, kind: 'getter' })
  }
}

/** The same for the handlers that Vuex has made of a store's actions. */
export function watchHandlers(
  handlers: Record<string, AnyFunction[]>,
  offloaded: { type: string }[],
  onPage: string[],
): void {
  for (const [type, list] of Object.entries(handlers)) {
    if (offloaded.some((entry) => entry.type === type)) continue
    const member = { name: `vuex.${type}`, key: type.split('/').at(-1)!, staysOnPage: onPage.includes(type) }
    list.forEach((handler, at) => (list[at] = watch(handler, { ...member, kind: 'action' })))
  }
}
