// Prints what each import adds to an app, and fails if one is over its budget. It measures dist/, as built.
import { gzipSync } from 'node:zlib'
import { bundleImport } from './bundle-import.js'

/** In bytes, minified and gzipped: with the embedded worker, Comlink and Immer, and without Vue or Pinia. */
const BUDGETS = [
  { name: 'run', from: 'pinia-offload/core', budget: 10_000 },
  // The goal is 25,000, which is not met: docs/performance.md says why. This budget only keeps it from growing.
  { name: 'defineStore', from: 'pinia-offload', budget: 44_500 },
]

const bytes = (count) => `${count.toLocaleString('en')} bytes`
const sizeOf = (files) => files.reduce((sum, { code }) => sum + gzipSync(code, { level: 9 }).length, 0)

for (const { name, from, budget } of BUDGETS) {
  const files = await bundleImport(`{ ${name} }`, from, process.cwd())
  const size = sizeOf(files)
  const onDemand = sizeOf(files.filter((file) => file.onDemand))
  const verdict = size > budget ? `${bytes(size - budget)} OVER` : 'within'
  console.log(`${name}: ${bytes(size)}, ${verdict} the budget of ${bytes(budget)}`)
  if (onDemand) console.log(`  Of those, ${bytes(onDemand)} load only on demand.`)
  if (size > budget) process.exitCode = 1
}
