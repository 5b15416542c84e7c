import { basename } from 'node:path'
import { build } from 'esbuild'

/**
 * What `import <names> from '<from>'` adds to the production build of an app in `folder`. Gives the name and code of
 * each file, and whether the app loads it only on demand.
 */
export async function bundleImport(names, from, folder) {
  const { outputFiles, metafile } = await build({
    stdin: { contents: `export ${names} from '${from}'`, resolveDir: folder },
    bundle: true,
    splitting: true,
    minify: true,
    write: false,
    metafile: true,
    outdir: 'out',
    format: 'esm',
    logLevel: 'error',
    target: 'es2022',
    external: ['vue', 'pinia', 'vuex'],
    define: { 'process.env.NODE_ENV': '"production"' },
    // The checkout's tsconfig.json maps the package's name to the sources.
    tsconfigRaw: {},
  })
  const importsOf = new Map(Object.entries(metafile.outputs).map(([path, { imports }]) => [basename(path), imports]))
  function reached(kinds) {
    const found = new Set(['stdin.js'])
    for (const name of found)
      for (const { path, kind, external } of importsOf.get(name))
        if (!external && kinds.includes(kind)) found.add(basename(path))
    return found
  }
  // esbuild also writes the target of an `import()` that it has dropped as unused.
  const [first, all] = [reached(['import-statement']), reached(['import-statement', 'dynamic-import'])]
  return outputFiles
    .map(({ path, text }) => ({ name: basename(path), code: text, onDemand: !first.has(basename(path)) }))
    .filter(({ name }) => all.has(name))
}
