/**
 * The worker's guesses about what running code does, from its text and from wrapped built-ins. Each only spares
 * work, and errs towards doing it:
 *
 * - Code that may run later gets new objects for the next call. If that is missed, the comparison before the next
 *   call still finds what it wrote, and rebuilds the replica.
 * - Hidden keys and redefined fields are looked for only if the text or a call of `defineProperty` could make one.
 *   Where neither can be seen, as in an inline worker or for bundled helpers, they always are.
 * - A timer that fires has its call check for writes at its next wait. If that is missed, polling finds them.
 */
import type { WorkerMode } from '../../protocol/messages'
import type { Suspicions } from './commit'
import { raw } from './proxies'
import type { Replica } from './replica'

type BuiltIn = (...args: unknown[]) => unknown

/** The ways in which an action leaves a callback behind. */
const SCHEDULERS = ['setTimeout', 'setInterval', 'setImmediate', 'requestAnimationFrame', 'fetch']

const DEFINERS = ['defineProperty', 'defineProperties']

/** Text that shows that a part of a function may run later. */
const RUNS_LATER = /\basync\b|\.(then|finally|addEventListener)\(|\.on[a-z]+ ?=[^=]/

/** Text without which a function cannot make a symbol or a non-enumerable key. */
const HIDES_KEYS = /define(Prop|[GS]etter)|Symbol|Reflect|\b(eval|Function|import|globalThis|self)\b/

/** What is suspected of one running action. */
export class Guesses {
  #hidesKeys: boolean
  #redefined = new Set<unknown>()

  /** @param onWake Called before a timer's callback runs, and when a request is answered. */
  constructor(
    readonly replica: Replica,
    readonly mode: WorkerMode,
    readonly onWake: () => void,
  ) {
    this.#hidesKeys = mode !== 'source'
    if (mode === 'inline') replica.worsen('exposed')
  }

  /** Hears the text of each function that comes to run, in a worker that compiles text. */
  readText(source: string): void {
    if (RUNS_LATER.test(source)) this.replica.worsen('exposed')
    this.#hidesKeys ||= HIDES_KEYS.test(source)
  }

  noteDefinition(target: unknown): void {
    if (!this.replica.mirror.ids.has(target)) return
    this.#redefined.add(target)
    this.replica.worsen('exposed')
  }

  /** What the next commit must look for. */
  take(): Suspicions {
    const redefined = this.mode === 'inline' ? this.replica.mirror.targets : this.#redefined
    this.#redefined = new Set()
    return { hiddenKeys: this.#hidesKeys, redefined }
  }
}

/** Has `call` make each call of the built-in functions of these names. */
function watchCalls(
  owner: object,
  names: string[],
  call: (builtIn: BuiltIn, args: unknown[]) => unknown,
): void {
  const functions = owner as Record<string, BuiltIn>
  for (const name of names) {
    if (functions[name])
      functions[name] = new Proxy(functions[name], { apply: (builtIn, _this, args) => call(builtIn, args) })
  }
}

/** Reports the use of built-ins to each running action. An inline worker shares the app's, and must not do this. */
export function watchBuiltIns(running: () => Guesses[]): void {
  watchCalls(globalThis, SCHEDULERS, (builtIn, [first, ...rest]) => {
    const suspects = running()
    const wake = (): void => suspects.forEach((each) => each.onWake())
    function callback(this: unknown, ...args: unknown[]): unknown {
      wake()
      return (first as BuiltIn).apply(this, args)
    }
    for (const { replica } of suspects) replica.worsen('exposed')
    const result = builtIn(suspects.length && typeof first === 'function' ? callback : first, ...rest)
    return result instanceof Promise ? result.finally(wake) : result
  })
  for (const owner of [Object, Reflect]) {
    watchCalls(owner, DEFINERS, (builtIn, args) => {
      for (const each of running()) each.noteDefinition(raw(args[0]))
      return builtIn(...args)
    })
  }
}
