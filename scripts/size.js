// Prints what each import adds to an app, and fails if one is over its budget. It measures dist/, as built.
import { gzipSync } from 'node:zlib'
import { bundleImport } from './bundle-import.js'

/** In bytes, minified and gzipped: with the embedded worker, Comlink and Immer, and without Vue or Pinia. */
const BUDGETS = [
  { name: 'run', from: 'pinia-offload/core', budget: 10_000 },
  { name: 'defineStore', from: 'pinia-offload', budget: 25_000 },
]

const bytes = (count) => `${count.toLocaleString('en')} bytes`

for (const { name, from, budget } of BUDGETS) {
  const size = gzipSync(await bundleImport(`{ ${name} }`, from, process.cwd()), { level: 9 }).length
  const verdict = size > budget ? `${bytes(size - budget)} OVER` : 'within'
  console.log(`${name}: ${bytes(size)}, ${verdict} the budget of ${bytes(budget)}`)
  if (size > budget) process.exitCode = 1
}
