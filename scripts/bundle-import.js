import { resolve } from 'node:path'
import { build } from 'esbuild'

/**
 * What `import <names> from '<from>'` adds to the production build of an app in `folder`. Gives the code of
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
  const lazy = Object.values(metafile.outputs)
    .flatMap(({ imports }) => imports)
    .filter(({ kind }) => kind === 'dynamic-import')
    .map(({ path }) => resolve(path))
  return outputFiles.map(({ path, text }) => ({ code: text, onDemand: lazy.includes(path) }))
}
