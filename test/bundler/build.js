/** Compiles small projects with the plugin's compiler, and runs them on Node's worker threads. */
import { existsSync, mkdirSync, mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs'
import { basename, dirname, join, resolve } from 'node:path'
import { pathToFileURL } from 'node:url'
import { build } from 'esbuild'
import { onTestFinished } from 'vitest'
import { embedForEsbuild } from '../../scripts/embed.ts'
import { aliases } from '../../scripts/entries.ts'
import { compile } from '../../src/bundler/compile.ts'
import { AppFiles } from '../../src/bundler/project/app-files.ts'
import { Sharing } from '../../src/bundler/sharing.ts'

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

const optionsFor = (root, target = 'worker') => ({
  files: new AppFiles(root),
  resolve: resolveImport,
  urlOf: (kind) => `./${kind}.js`,
  target,
})

/** Compiles the first of `files`. */
export async function compileProject(files, options) {
  const [[name, text]] = Object.entries(files)
  const root = writeProject(files)
  const compiled = await compile(join(root, name), text, { ...optionsFor(root), ...options })
  return compiled && { ...compiled, main: compiled.main() }
}

/**
 * Builds the first of `files` and its workers, and imports it. `target` is 'worker', 'inline', or 'plain' for the
 * same code with no offloading.
 */
export async function importProject(files, target) {
  const root = writeProject(files)
  const sharing = new Sharing(new AppFiles(root))
  const generated = new Map()
  const plugin = {
    name: 'offload',
    setup(esbuild) {
      esbuild.onResolve({ filter: /\.inline\.mjs$/ }, ({ path }) => ({ path: join(root, path) }))
      esbuild.onLoad({ filter: /bundler-.*\.m?[jt]s$/ }, async ({ path }) => {
        if (generated.has(path)) return generated.get(path)
        const [text, loader] = [readFileSync(path, 'utf8'), path.slice(-2)]
        if (target === 'plain') return { contents: withoutOffload(text), loader }
        const urlOf = (kind) => `./${basename(path)}.${kind}.mjs`
        const options = { ...optionsFor(root, target), urlOf }
        const { main, compiled } = await sharing.transform(path, text, options)
        if (!compiled) return { contents: main?.code ?? text, loader }
        for (const kind of ['worker', 'inline']) {
          const module = {
            contents: compiled[kind].code,
            resolveDir: dirname(path),
            loader: compiled.language,
          }
          generated.set(join(root, urlOf(kind)), module)
        }
        return { contents: `import { Worker } from 'node:worker_threads';${main.code}`, loader }
      })
    },
  }
  // Minified, so that nothing can lean on the names of classes or functions.
  const options = { bundle: true, format: 'esm', platform: 'node', minify: true, logLevel: 'silent' }
  Object.assign(options, { alias: aliases, external: ['vue', 'pinia', 'vuex', 'axios', '@vueuse/core'] })
  const main = join(root, 'main.mjs')
  const entryPoints = [join(root, Object.keys(files)[0])]
  await build({ ...options, entryPoints, outfile: main, plugins: [plugin, embedForEsbuild] })
  for (const [outfile, stdin] of target === 'worker' ? generated : []) {
    if (outfile.endsWith('.worker.mjs'))
      await build({ ...options, stdin, outfile, plugins: [embedForEsbuild] })
  }
  return import(pathToFileURL(main).href)
}

const withoutOffload = (text) =>
  text
    .replace(`'pinia-offload'`, `'pinia'`)
    .replace(/import \{ withOffload \}.*/, 'const withOffload = (options) => options')
