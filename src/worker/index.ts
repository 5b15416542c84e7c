import type { ServedStore } from '../protocol/bundled'
import { nodeModule } from '../protocol/channel'
import { OffloadError } from '../errors/offload-error'
import { invalidValue } from '../errors/pool'
import { startModuleWorker } from './base'
import pinia from './pinia'
import run from './run'
import draftTools from './store/immer'
import { provideDraftTools } from './store/runtime'
import vuex from './vuex'

export type { ServedStore }

let isServing = false

function isWorker(): boolean {
  const threads = nodeModule<typeof import('node:worker_threads')>('worker_threads')
  return !!threads?.parentPort || 'WorkerGlobalScope' in globalThis
}

const isRecord = (value: unknown): value is Record<string, unknown> =>
  !!value && typeof value === 'object' && !Array.isArray(value)

function check(id: string, store: unknown): void {
  // The bundler plugin serves the functions of `run` too. One with an `$id` is a `useStore`, given by mistake.
  if (typeof store === 'function' && !('$id' in store)) return
  if (!isRecord(store))
    throw invalidValue('serve', `"${id}"`, 'an object such as { actions, getters }', store)
  for (const group of ['actions', 'getters', 'mutations', 'classes']) {
    const functions = store[group] ?? {}
    if (!isRecord(functions)) throw invalidValue('serve', `${id}.${group}`, 'an object', functions)
  }
}

/**
 * Makes this module a worker for `createPool({ worker })`. Call it once, when the module is ready: calls wait for
 * it, also across a top-level `await`.
 *
 * @param stores The functions of each store, by its id. A Vuex module goes by its path, and the root by `/`.
 * @example
 * serve({ orders: { actions, getters, classes: { Money } } })
 */
export function serve(stores: Record<string, ServedStore>): void {
  if (!isWorker() || isServing) {
    throw new OffloadError(
      'INVALID_CALL',
      isServing
        ? 'serve: it was called twice. Pass all stores in one call.'
        : 'serve: this is not a worker. Start the file with `new Worker(...)` in createPool({ worker }), and do not import it.',
    )
  }
  if (!isRecord(stores)) throw invalidValue('serve', 'the argument', 'an object of stores by id', stores)
  for (const [id, store] of Object.entries(stores)) check(id, store)
  isServing = true
  provideDraftTools(draftTools)
  startModuleWorker({ pinia, run, vuex }, stores)
}
