import { getActivePinia } from 'pinia'
import { computed, nextTick, reactive, ref, shallowReactive, shallowRef, toRaw, watch } from 'vue'
import type { Timeline } from './frames'
import type { Mode } from './modes'
import { useOrders, usePlainOrders } from './store'

export type LongestFrames = Record<Mode, Record<string, number | undefined>>

/**
 * Runs `write` as one Vue batch, which an array holds open while `splice` converts its arguments. Once devtools have
 * been opened, Pinia walks the whole state after each write, and 100,000 such walks would take hours.
 */
function inOneBatch(write: () => unknown): unknown {
  let result
  const start = { valueOf: () => void (result = write()) }
  shallowReactive([]).splice(start as unknown as number, 0)
  return result
}

/** Swaps the plain store and the offloaded one, and keeps the longest frame of each interaction with them. */
export function useComparison({ measure }: Timeline) {
  const pinia = getActivePinia()
  const mode = ref<Mode>('offload')
  const orders = shallowRef(useOrders(pinia))
  const error = ref('')
  const running = reactive(new Set<Promise<unknown>>())
  const longestFrames = reactive<LongestFrames>({ plain: {}, offload: {} })
  const modeInUse = (): Mode => (orders.value.$offload ? 'offload' : 'plain')

  async function untilShown() {
    await nextTick()
    await orders.value.$offload?.visible.settled()
    await orders.value.$offload?.revenue.settled()
  }

  async function timed(name: string, work: () => unknown) {
    const used = modeInUse()
    try {
      longestFrames[used][name] = await measure(name, used, async () => {
        await (used === 'plain' ? inOneBatch(work) : work())
        await untilShown()
      })
    } catch (reason) {
      if (reason instanceof Error && reason.name !== 'AbortError') error.value = reason.message
    }
  }

  /** Times an interaction until its result shows. `work` is left out for one that has begun already. */
  function track(name: string, work: () => unknown = () => {}) {
    error.value = ''
    const done = timed(name, work).finally(() => running.delete(done))
    running.add(done)
  }

  watch(mode, async () => {
    orders.value.$offload?.forecast.cancel()
    while (running.size) await Promise.all(running)
    if (mode.value === modeInUse()) return
    // Pinia keeps the state of a disposed store, and gives it to the next one with the same id.
    orders.value.$dispose()
    // Vue remembers which objects it has tracked, and the next store should not pay for that.
    orders.value.rows = toRaw(orders.value.rows).map((row) => ({ ...row }))
    orders.value = (mode.value === 'plain' ? usePlainOrders : useOrders)(pinia)
    track('switch')
  })
  track('load')

  const busy = computed(() => running.size > 0 || mode.value !== modeInUse())
  return { mode, orders, busy, error, longestFrames, track }
}
