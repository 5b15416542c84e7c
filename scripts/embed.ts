import { dirname, resolve } from 'node:path'
import { build, type Plugin as EsbuildPlugin } from 'esbuild'
import { minifySync, type Plugin as VitePlugin } from 'vite'

const QUERY = '?embed'

/** Stands before the expression while it is minified, which would drop a value that nothing uses. */
const NAME = 'result='

/**
 * Turns a worker module into a module whose default export is a string: one JavaScript expression that
 * evaluates to the worker module's own default export. That is how workers ship with no bundler setting.
 */
async function embed(file: string): Promise<{ code: string; inputs: string[] }> {
  const { outputFiles, metafile } = await build({
    stdin: {
      contents: `import main from ${JSON.stringify(file)}; embedded = main`,
      resolveDir: dirname(file),
    },
    bundle: true,
    minify: true,
    write: false,
    metafile: true,
    // With no import or export left, this is plain statements, which the function below keeps private.
    format: 'esm',
    target: 'es2022',
    // Or each field that a constructor sets would be declared as well.
    tsconfigRaw: { compilerOptions: { useDefineForClassFields: false } },
    legalComments: 'none',
    define: { 'process.env.NODE_ENV': '"production"' },
  })
  const script = `${NAME}(embedded=>{"use strict";${outputFiles[0].text}return embedded})()`
  // A second minifier inlines what is used once, which esbuild does not. No app can do it later, inside a string.
  const { code, errors } = minifySync('embedded.cjs', script, { compress: { target: 'es2022' } })
  if (errors.length) throw new Error(`${file}: ${errors[0].message}`)
  const expression = code.slice(NAME.length).replace(/;\s*$/, '')
  const inputs = Object.keys(metafile.inputs).filter((input) => input !== '<stdin>')
  return {
    code: `export default ${JSON.stringify(expression)}`,
    inputs: inputs.map((input) => resolve(input)),
  }
}

/** Resolves `import source from './file.ts?embed'` in esbuild and tsup. */
export const embedForEsbuild: EsbuildPlugin = {
  name: 'embed',
  setup(esbuild) {
    esbuild.onResolve({ filter: /\?embed$/ }, ({ path, resolveDir }) => ({
      path: path.slice(0, -QUERY.length),
      namespace: 'embed',
      pluginData: resolveDir,
    }))
    esbuild.onLoad({ filter: /./, namespace: 'embed' }, async ({ path, pluginData }) => {
      const { code, inputs } = await embed(resolve(pluginData, path))
      return { contents: code, watchFiles: inputs }
    })
  },
}

/** The same for Vite and Vitest. */
export const embedForVite: VitePlugin = {
  name: 'embed',
  enforce: 'pre',
  async load(id) {
    if (!id.endsWith(QUERY)) return
    const { code, inputs } = await embed(id.slice(0, -QUERY.length))
    for (const input of inputs) this.addWatchFile(input)
    return code
  },
}
