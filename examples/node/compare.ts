// Runs the same actions on a plain store and on an offloaded one, and prints how long each held up the event
// loop. Start it with `npm run example:node`; a number after `--` sets the count of rows.
import { isDeepStrictEqual } from 'node:util'
import { createPinia, defineStore as definePlainStore } from 'pinia'
import { defineStore, warmUp } from 'pinia-offload'
import { makeOrders } from '../orders/src/data'
import { longestStall } from './stall'

const size = Number(process.argv[2] ?? 100_000)
if (!Number.isInteger(size) || size < 1) {
  console.error(`The count of rows must be a positive whole number, not "${process.argv[2]}".`)
  process.exit(1)
}

const ordersWith = (define: typeof defineStore) =>
  define('orders', {
    state: () => ({ rows: makeOrders(size), revenue: {} as Record<string, number> }),
    actions: {
      sort() {
        this.rows.sort((a, b) => a.price - b.price)
      },
      reprice() {
        for (const row of this.rows) row.price = Math.round(row.price * 1.2)
      },
      summarise() {
        const revenue: Record<string, number> = {}
        for (const row of this.rows) revenue[row.region] = (revenue[row.region] ?? 0) + row.qty * row.price
        this.revenue = revenue
      },
    },
    offload: { sort: true, reprice: true, summarise: true },
  })

// Pinia's own `defineStore` ignores `offload`.
const plain = ordersWith(definePlainStore as typeof defineStore)(createPinia())
const offloaded = ordersWith(defineStore)(createPinia())
await warmUp(offloaded)

const stalls = []
for (const action of ['sort', 'reprice', 'summarise'] as const) {
  stalls.push({ action, thread: 'main thread', ms: await longestStall(() => plain[action]()) })
  stalls.push({ action: '', thread: 'worker', ms: await longestStall(() => offloaded[action]()) })
}

console.log(`Longest stall of the event loop, on ${size.toLocaleString('en')} orders\n`)
const longest = Math.max(...stalls.map(({ ms }) => ms))
for (const { action, thread, ms } of stalls) {
  const bar = '█'.repeat(Math.ceil((ms / longest) * 40))
  console.log(`${action.padEnd(11)}${thread.padEnd(12)}${ms.toFixed(0).padStart(6)} ms ${bar}`)
}

const same = isDeepStrictEqual(plain.$state, offloaded.$state)
console.log(same ? '\nBoth stores hold the same state.' : '\nThe stores differ.')
process.exitCode = same ? 0 : 1
