/** Compiles small projects with the plugin's compiler, and runs them on Node's worker threads. */
import { existsSync, mkdirSync, mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs'
import { dirname, join, resolve } from 'node:path'
import { pathToFileURL } from 'node:url'
import { build } from 'esbuild'
import { onTestFinished } from 'vitest'
import { embedForEsbuild } from '../../scripts/embed.ts'
import { aliases } from '../../scripts/entries.ts'
import { Ledger } from '../../src/bundler/analysis/ledger.ts'
import { compile } from '../../src/bundler/compile.ts'

/** Writes files into a folder that lasts for one test. It is inside the checkout, so that packages resolve. */
export function writeProject(files) {
  mkdirSync('.tmp', { recursive: true })
  const root = mkdtempSync(resolve('.tmp/bundler-'))
  onTestFinished(() => rmSync(root, { recursive: true, force: true }))
  for (const [name, text] of Object.entries(files)) {
    mkdirSync(dirname(join(root, name)), { recursive: true })
    writeFileSync(join(root, name), text)
  }
  return root
}

async function resolveImport(specifier, importer) {
  if (!specifier.startsWith('.')) return undefined
  return ['.ts', '.js', ''].map((end) => resolve(dirname(importer), specifier + end)).find(existsSync)
}

/** Compiles the first of `files`. */
export function compileProject(files, options) {
  const [[name, text]] = Object.entries(files)
  const path = join(writeProject(files), name)
  return compile(path, text, { resolve: resolveImport, workerUrl: () => './worker.js', ...options })
}

/** Compiles each of `files` in the given order, as a bundler meets them. */
export async function compileInOrder(files, order) {
  const root = writeProject(files)
  const options = { resolve: resolveImport, workerUrl: () => './worker.js', ledger: new Ledger() }
  for (const name of order) await compile(join(root, name), files[name], options)
}

/** Builds the first of `files` and its workers, and imports it. `target` is 'worker' or 'inline'. */
export async function importProject(files, target) {
  const root = writeProject(files)
  const workers = []
  const plugin = {
    name: 'offload',
    setup(esbuild) {
      esbuild.onLoad({ filter: /bundler-.*\.[jt]s$/ }, async ({ path }) => {
        const name = `worker-${Object.keys(files).indexOf(path.slice(root.length + 1))}.mjs`
        const workerUrl = target === 'worker' ? () => `./${name}` : undefined
        const compiled = await compile(path, readFileSync(path, 'utf8'), {
          resolve: resolveImport,
          workerUrl,
        })
        if (!compiled) return undefined
        if (workerUrl) workers.push({ name, contents: compiled.worker.code, resolveDir: dirname(path) })
        return {
          contents: `import { Worker } from 'node:worker_threads';${compiled.main.code}`,
          loader: 'ts',
        }
      })
    },
  }
  const options = { bundle: true, format: 'esm', platform: 'node', alias: aliases, logLevel: 'silent' }
  const external = ['vue', 'pinia', 'vuex']
  const outfile = join(root, 'main.mjs')
  const entryPoints = [join(root, Object.keys(files)[0])]
  // Minified, so that nothing can lean on the names of classes or functions.
  await build({
    ...options,
    external,
    minify: true,
    entryPoints,
    outfile,
    plugins: [plugin, embedForEsbuild],
  })
  for (const { name, ...stdin } of workers) {
    const outfile = join(root, name)
    await build({
      ...options,
      external,
      minify: true,
      stdin: { ...stdin, loader: 'ts' },
      outfile,
      plugins: [embedForEsbuild],
    })
  }
  return import(pathToFileURL(outfile).href)
}
