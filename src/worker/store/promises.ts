import { nodeModule } from '../../protocol/channel'

/** Taken before the runtime starts to watch for the user's timers. */
export const { setTimeout: startTimer, clearTimeout: stopTimer } = globalThis

/** Runs `callback` in a later task, and ahead of any timer that is set after this. */
export let soon: (callback: () => void) => unknown = globalThis.setImmediate ?? startTimer

/** For an inline worker, which shares its timers with a test that may fake them. */
export function avoidTimers(): void {
  soon = (callback) => {
    const { port1, port2 } = new (
      nodeModule<typeof globalThis>('worker_threads') ?? globalThis
    ).MessageChannel()
    port1.onmessage = () => (port1.close(), callback())
    port2.postMessage(0)
  }
}

export const nextTask = (): Promise<void> => new Promise((resolve) => soon(resolve))

const CHAINS: unknown[] = ['then', 'catch', 'finally']
const PROBES: unknown[] = [Symbol.toStringTag, Symbol.isConcatSpreadable, 'constructor']

/**
 * A promise in the place of what the plain code got at once. It tells whether anybody waits for it, and refuses to
 * be used as that value.
 */
export function promiseFor(
  promise: Promise<unknown>,
  onAwait: () => void,
  onUse: () => never,
): Promise<unknown> {
  return new Proxy(promise, {
    get(_promise, key) {
      if (!CHAINS.includes(key)) {
        const isProbe = PROBES.includes(key) || String(key).startsWith('__v_')
        return isProbe ? Reflect.get(promise, key) : onUse()
      }
      return (...args: []) => (onAwait(), promise[key as 'then'](...args))
    },
    set: onUse,
    has: onUse,
    ownKeys: onUse,
  })
}
