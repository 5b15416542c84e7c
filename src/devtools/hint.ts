/** Advice on what to offload, and what not. Each is given once, and rests on times measured on this machine. */
import { reactive } from 'vue'
import { api } from './connection'
import { refreshInspector } from './refresh'
import { hints, type Hint } from './registry'
import { addHintToTimeline } from './timeline'
import type { Trace } from './trace'

/** What browsers count as a long task. */
const BLOCKING_MS = 50

/** Less than this is lost in a frame, whatever the action would have cost. */
const NOTICEABLE_MS = 8

/** An action or getter that is not offloaded. */
export interface PlainMember {
  name: string
  /** What `offload` would call it. */
  key: string
  kind: 'action' | 'getter'
  needsPlugin?: boolean
  staysOnPage: boolean
}

/** The actions whose last warm call was a loss. */
const losses = new Set<string>()
let slowdown: number | undefined

function give(hint: Hint): void {
  hints.set(`${hint.title} ${hint.name}`, hint)
  if (!api) return
  addHintToTimeline(api, hint)
  refreshInspector(api)
}

/** Returns whether the member has blocked the page. */
export function hintIfBlocking(
  { name, key, kind, needsPlugin, staysOnPage }: PlainMember,
  ms: number,
): boolean {
  if (ms <= BLOCKING_MS) return false
  const title = 'blocks the page'
  if (staysOnPage || hints.has(`${title} ${name}`)) return true
  const line = `offload: { ${/^[\w$]+$/.test(key) ? key : JSON.stringify(key)}: true }`
  const also = `${needsPlugin ? ', and the bundler plugin' : ''}${kind === 'action' ? '. Its callers must then await it' : ''}`
  give({
    name,
    title,
    ms,
    line,
    advice: `The ${kind} ${name} blocked the page for ${Math.round(ms)} ms. Add \`${line}\`${also}.`,
  })
  return true
}

/** The time of one pass that reads and writes each row. It is the best of several, each long enough for a coarse clock. */
function timePass(rows: { price: number; total: number }[]): number {
  let best = Infinity
  for (let round = 0; round < 3; round++) {
    const start = performance.now()
    let passes = 0
    do for (const row of rows) row.total = row.price * passes
    while (++passes < 10_000 && performance.now() - start < 2)
    best = Math.min(best, (performance.now() - start) / passes)
  }
  return best
}

/** How many times slower code is on reactive state than on a worker's plain objects. */
function measureSlowdown(): number {
  const rows = (): { price: number; total: number }[] =>
    Array.from({ length: 500 }, (_, price) => ({ price, total: 0 }))
  return timePass(reactive(rows())) / timePass(rows())
}

/** Says that an action is not worth offloading. It takes two such calls in a row, since one can be bad luck. */
export function hintIfWasteful({ name, isCold, mainMs, writingMs, actionMs }: Trace): void {
  const title = 'not worth offloading'
  if (isCold || hints.has(`${title} ${name}`)) return
  // The plain action would have had to write, and to run the watchers, too.
  const ms = mainMs - writingMs
  const plainMs =
    ms < Math.max(NOTICEABLE_MS, actionMs) ? Infinity : actionMs * (slowdown ??= measureSlowdown())
  if (!(ms > plainMs)) return void losses.delete(name)
  if (!losses.has(name)) return void losses.add(name)
  const advice = `Offloading ${name} cost the main thread ${Math.round(ms)} ms. The action ran for ${actionMs.toFixed(1)} ms, which on reactive state would be about ${Math.ceil(plainMs)} ms. Send less with \`pick\` or smaller arguments, freeze data that does not change, or take the action out of \`offload\`.`
  give({ name, title, ms, advice })
  console.info(`[pinia-offload] ${advice}`)
}
