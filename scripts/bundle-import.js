import { build } from 'esbuild'

/** The code that `import <names> from '<from>'` adds to the production build of an app in `folder`. */
export async function bundleImport(names, from, folder) {
  const { outputFiles } = await build({
    stdin: { contents: `export ${names} from '${from}'`, resolveDir: folder },
    bundle: true,
    minify: true,
    write: false,
    format: 'esm',
    logLevel: 'error',
    target: 'es2022',
    external: ['vue', 'pinia', 'vuex'],
    define: { 'process.env.NODE_ENV': '"production"' },
    // The checkout's tsconfig.json maps the package's name to the sources.
    tsconfigRaw: {},
  })
  return outputFiles[0].text
}
