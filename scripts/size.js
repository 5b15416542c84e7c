// Prints what each import adds to an app, and fails if one is over its budget. It measures dist/, as built.
import { resolve } from 'node:path'
import { gzipSync } from 'node:zlib'
import { build } from 'vite'
import { bundleImport } from './bundle-import.js'

/**
 * In bytes, minified and gzipped: with the worker's text and Comlink, and without Vue, Pinia or Vuex. A budget above
 * its goal only keeps the size from growing.
 */
const BUDGETS = [
  { name: 'run', from: 'core', inAll: 10_000 },
  { name: 'run', from: 'core', bundler: 'esbuild', inAll: 10_000 },
  { name: 'defineStore', from: 'index', withPage: 12_000, inAll: 68_100, goal: 45_000 },
  { name: 'withOffload', from: 'vuex', withPage: 13_000, inAll: 71_400 },
]

/** The files that a production build makes of one import, but for Immer, which only `draft: true` loads. */
async function filesOf(name, from, bundler) {
  if (bundler === 'esbuild')
    return { inAll: await bundleImport(`{ ${name} }`, `./dist/${from}.js`, process.cwd()) }
  const code = `import { ${name} } from ${JSON.stringify(resolve(`dist/${from}.js`))}; globalThis.kept = ${name}`
  const { output } = await build({
    configFile: false,
    logLevel: 'warn',
    plugins: [
      {
        name: 'app',
        resolveId: (id) => (id === 'app' ? id : null),
        load: (id) => (id === 'app' ? code : null),
      },
    ],
    build: {
      write: false,
      modulePreload: false,
      rollupOptions: { input: 'app', external: ['vue', 'pinia', 'vuex'] },
    },
  })
  const first = new Set(output.filter(({ isEntry }) => isEntry))
  for (const { imports } of first)
    for (const file of output) if (imports.includes(file.fileName)) first.add(file)
  return { withPage: [...first], inAll: output.filter(({ fileName }) => !fileName.includes('immer')) }
}

const bytes = (count) => count.toLocaleString('en')

for (const { name, from, bundler = 'Vite', goal, ...budgets } of BUDGETS) {
  const files = await filesOf(name, from, bundler)
  for (const [part, label] of Object.entries({ withPage: 'with the page', inAll: 'in all' })) {
    if (!budgets[part]) continue
    const size = files[part].reduce((sum, { code }) => sum + gzipSync(code, { level: 9 }).length, 0)
    const verdict = size > budgets[part] ? `${bytes(size - budgets[part])} OVER` : 'within'
    const miss = part === 'inAll' && size > goal ? `; the goal of ${bytes(goal)} is missed` : ''
    console.log(
      `${name} with ${bundler}, ${label}: ${bytes(size)} bytes, ${verdict} the budget of ${bytes(budgets[part])}${miss}`,
    )
    if (size > budgets[part]) process.exitCode = 1
  }
}
