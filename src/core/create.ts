import { unknownMessage } from '../errors/core'
import { abortError, invalidValue } from '../errors/pool'
import { checkShared } from './job'
import { runUntil } from './run'
import type { Action, ActionWorker, Create, SharedOptions } from './types'

type Request = [message: unknown, args?: unknown]

const isString = (value: unknown): value is string => typeof value === 'string'

const isAction = (value: unknown): value is Action =>
  isString((value as Action)?.message) && typeof (value as Action).func === 'function'

/** Takes one item or a list, and checks all before any is used. */
function listOf<Item>(
  where: string,
  given: unknown,
  test: (item: unknown) => item is Item,
  expected: string,
): Item[] {
  const items: unknown[] = Array.isArray(given) ? [...given] : [given]
  for (const item of items) if (!test(item)) throw invalidValue(where, 'each item', expected, item)
  return items as Item[]
}

const actionsOf = (where: string, given: unknown): Action[] =>
  listOf(where, given, isAction, '{ message: string, func: function }')

/** Reads the four forms that `postAll` takes. */
function requestsOf(given: unknown, actions: readonly Action[]): Request[] {
  if (Array.isArray(given)) {
    if (!given.length) return actions.map(({ message }) => [message])
    if (given.every(isString)) return given.map((message) => [message])
    if (given.every((item) => isString(item?.message)))
      return given.map(({ message, args }) => [message, args])
    if (given.every(Array.isArray) && given.length === actions.length) {
      return given.map((args, index) => [actions[index].message, args])
    }
  }
  const expected = `a list of messages, of { message, args }, or of ${actions.length} argument lists (one for each action)`
  throw invalidValue('postAll', 'the argument', expected, given)
}

function createActionWorker(actions: Action[] = [], options?: SharedOptions): ActionWorker {
  if (!Array.isArray(actions)) throw invalidValue('create', 'the actions', 'an array', actions)
  actionsOf('create', actions)
  checkShared('create', options)
  let stop = new AbortController()

  const indexOf = (message: string): number => actions.findIndex((action) => action.message === message)

  /** Checks every request before it starts any. */
  async function post(where: string, requests: () => Request[]): Promise<never[]> {
    const calls = requests().map(([message, args]) => {
      if (!isString(message)) throw invalidValue(where, 'the message', 'a string', message)
      if (args !== undefined && !Array.isArray(args))
        throw invalidValue(where, 'the arguments', 'an array', args)
      const action = actions.findLast((candidate) => candidate.message === message)
      if (action) return [action.func, args]
      throw unknownMessage(
        message,
        actions.map((known) => known.message),
      )
    })
    return Promise.all(calls.map(([func, args]) => runUntil<never>(stop.signal, func, args, options)))
  }

  return {
    actions,
    postMessage: async (message: unknown, args?: unknown) =>
      (await post('postMessage', () => [[message, args]]))[0],
    postAll: (given: unknown = []) => post('postAll', () => requestsOf(given, actions)) as Promise<never>,
    register(given) {
      for (const action of actionsOf('register', given)) {
        if (indexOf(action.message) < 0) actions.push(action)
        else console.warn(`[pinia-offload] "${action.message}" is already registered, so the first is kept.`)
      }
      return actions.length
    },
    unregister(given) {
      for (const message of listOf('unregister', given, isString, 'a message')) {
        const index = indexOf(message)
        if (index >= 0) actions.splice(index, 1)
        else console.warn(`[pinia-offload] "${message}" is not registered, so it cannot be unregistered.`)
      }
      return actions.length
    },
    terminate() {
      const running = stop
      stop = new AbortController()
      running.abort(abortError('The worker was terminated.'))
    },
  }
}

/**
 * Names a set of functions, to run by message in pooled workers.
 *
 * @example
 * const worker = create([{ message: 'double', func: (n: number) => n * 2 }])
 * const four = await worker.postMessage('double', [2])
 */
export const create = createActionWorker as Create
