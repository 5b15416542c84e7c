import { warmUp } from 'pinia-offload'
import { computed, reactive, ref, shallowReactive, watch } from 'vue'
import { actions } from './store.js'

export const MODES = { main: 'Main thread', worker: 'Worker' }

/**
 * Runs `write` as one Vue batch, which an array holds open while `splice` converts its arguments. Once devtools have
 * been opened, Pinia walks the whole state after each write, and 100,000 such walks would take hours.
 */
function inOneBatch(write) {
  shallowReactive([]).splice({ valueOf: () => void write() }, 0)
}

/** Runs the store's actions on the chosen thread, and keeps the longest frame of each. */
export function useRunner(store, { measure }) {
  const mode = ref('worker')
  const error = ref('')
  const running = reactive(new Set())
  const longestFrames = reactive({ main: {}, worker: {} })

  async function track(promise) {
    running.add(promise)
    try {
      await promise
    } catch (reason) {
      if (reason.name !== 'AbortError') error.value = reason.message
    } finally {
      running.delete(promise)
    }
  }

  async function runOn(thread, name, args) {
    // Calls still in the worker go first, so that actions apply in the order they were asked for.
    if (thread === 'main') await Promise.allSettled(running)
    // `store[name]` is the offloaded action; `actions[name]` is the same function, called as plain Pinia would.
    longestFrames[thread][name] = await measure(name, thread, () =>
      thread === 'worker' ? store[name](...args) : inOneBatch(() => actions[name].apply(store, args)),
    )
  }

  function run(name, ...args) {
    error.value = ''
    return track(runOn(mode.value, name, args))
  }

  // Sending the rows ahead of time makes the first click as quick as the rest.
  const sync = () => track(measure('sync', 'worker', () => warmUp(store)))
  watch(mode, (thread) => thread === 'worker' && sync(), { immediate: true })

  return { mode, error, longestFrames, run, busy: computed(() => running.size > 0) }
}
