/** The runtime for Pinia stores: it builds the `this` of an offloaded action. */
import { notInWorker, notPicked, notState, unknownName } from '../../errors/store'
import type { PiniaDetails } from '../../protocol/store'
import { storeRuntime } from '../store/runtime'
import type { Session, StandIn } from '../store/session'

type State = Record<string, unknown>
type Method = (this: object, ...args: unknown[]) => unknown

function isPlain(value: unknown): value is State {
  return (
    Object.prototype.toString.call(value) === '[object Object]' &&
    typeof (value as State).toJSON !== 'function'
  )
}

/** `$patch` with an object, by Pinia's rules: plain objects merge, and anything else replaces. */
function mergeInto(state: State, patch: State): void {
  const pairs = [[state, patch]]
  for (const [target, source] of pairs) {
    for (const [key, value] of Object.entries(source)) {
      if (isPlain(value) && Object.hasOwn(target, key) && isPlain(target[key]) && target[key] !== value)
        pairs.push([target[key], value])
      else target[key] = value
    }
  }
}

/** Answers for the names that the stand-in does not have. As its prototype, it slows no other access. */
function fallback({ faults, unpicked }: Session, members: string[]): object {
  return new Proxy(
    {},
    {
      get(plain, key: string) {
        if (unpicked.includes(key)) faults.raise(notPicked(key))
        return members.includes(key) ? faults.raise(notInWorker(`this.${key}`)) : Reflect.get(plain, key)
      },
      set: (_plain, key: string) =>
        faults.raise(unpicked.includes(key) ? notPicked(key) : notState(String(key))),
      has: (plain, key: string) => members.includes(key) || key in plain,
    },
  )
}

const standIn: StandIn<PiniaDetails> = (session, { name, args, modules: [served], details }) => {
  const store = Object.create(fallback(session, details.members)) as State
  const define = (key: string, get: () => unknown, set?: (value: never) => void): void => {
    set ??= () => session.faults.raise(notState(key))
    Object.defineProperty(store, key, { get, set, enumerable: true, configurable: true })
  }
  const $patch = (patch: State | ((state: State) => void)): void =>
    typeof patch === 'function' ? void patch(session.state) : mergeInto(session.state, patch)

  for (const key of Object.keys(session.root)) {
    define(
      key,
      () => session.root[key],
      (value) => (session.root[key] = value),
    )
  }
  define('$id', () => details.id)
  define('$task', () => session.$task)
  define('$patch', () => $patch)
  define(
    '$state',
    () => session.state,
    (state) => Object.assign(session.state, state),
  )

  const { actions = {}, getters = {} } = served.setup?.(store, undefined as never) ?? served
  for (const [key, getter] of Object.entries(getters))
    define(key, () => (getter as Method).call(store, store))
  for (const [key, action] of Object.entries(actions)) {
    const sibling: Method = (...given) => {
      // It runs at once and a throw is passed on at once, so that it cannot fail unnoticed.
      const result = session.track((action as Method).apply(store, given))
      return details.offloaded.includes(key) ? Promise.resolve(result) : result
    }
    define(key, () => sibling)
  }

  if (!Object.hasOwn(actions, name))
    throw unknownName('The worker module', 'action', name, Object.keys(actions))
  return (actions[name] as Method).apply(store, args)
}

export default storeRuntime(standIn)
