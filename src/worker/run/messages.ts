/** The `postMessage` of one call. */
export type Post = (message: unknown, transfer?: Transferable[]) => void

/** How many promise steps after a leftover timer still count as its work, as in `await sleep(10)`. */
const FOLLOW_UP_STEPS = 32

/**
 * Routes the global `postMessage` to the running call, and returns the function that names that call.
 *
 * A timer may outlive the call that set it. Each timer therefore remembers its call, and what it posts
 * during another is dropped.
 */
export function routeMessages(): (post: Post | undefined) => void {
  const scope = globalThis as unknown as Record<string, (...args: unknown[]) => unknown>
  let current: Post | undefined
  let muted = 0

  async function mute(): Promise<void> {
    muted++
    for (let step = 0; step < FOLLOW_UP_STEPS; step++) await undefined
    muted--
  }

  for (const name of ['setTimeout', 'setInterval']) {
    scope[name] = new Proxy(scope[name], {
      apply(setTimer, _self, [callback, ...rest]) {
        const owner = muted ? undefined : current
        function owned(this: unknown, ...args: unknown[]): void {
          if (current && owner !== current) void mute()
          callback.apply(this, args)
        }
        return setTimer(typeof callback === 'function' ? owned : callback, ...rest)
      },
    })
  }
  scope.postMessage = (...args) => void (muted || current?.(...(args as Parameters<Post>)))
  return (post) => (current = post)
}
