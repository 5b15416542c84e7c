/**
 * Keeps the inspector up to date. Devtools debounce the updates of all plugins as one, so each update drops any that
 * came just before it. Ours therefore wait for Pinia's to pass, and are offered until devtools come to read them.
 */
import { startTimer, type Timer } from '../pool'
import type { Api } from './api'

export const INSPECTOR = 'pinia-offload'

const FIRST_DELAY_MS = 250
/** The delay doubles, and offers end once it passes this, since devtools never read while they are closed. */
const LAST_DELAY_MS = 60_000

type Part = 'Tree' | 'State'

/** The parts that the panel has shown, and whether each is out of date there. */
const isStale = new Map<Part, boolean>()
let next: { timer: Timer; delay: number } | undefined

function offerAfter(api: Api, delay: number): void {
  const timer = startTimer(() => {
    next = undefined
    const parts = [...isStale.keys()].filter((part) => isStale.get(part))
    for (const part of parts) api[`sendInspector${part}`](INSPECTOR)
    if (parts.length && delay < LAST_DELAY_MS) offerAfter(api, delay * 2)
  }, delay)
  next = { timer, delay }
}

export function noteRead(part: Part): void {
  isStale.set(part, false)
}

export function refreshInspector(api: Api): void {
  for (const part of isStale.keys()) isStale.set(part, true)
  if (!isStale.size || next?.delay === FIRST_DELAY_MS) return
  clearTimeout(next?.timer)
  offerAfter(api, FIRST_DELAY_MS)
}
