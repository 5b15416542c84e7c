import { basename, dirname } from 'node:path'
import type { UnpluginOptions } from 'unplugin'
import type { Compiler, LoaderContext, WebpackPluginInstance } from 'webpack'
import { Ledger } from './analysis/ledger'
import { compile } from './compile'
import { loadPeer } from './peers'
import { isIncluded, PLUGIN_NAME, workerName, type OffloadPluginOptions } from './plugin'

export type { OffloadPluginOptions }

const WORKER_QUERY = '?offload-worker'

/**
 * The webpack plugin. It writes a worker module for each file with offloaded code, which can then use imports,
 * helpers and the refs of a setup store. It needs the `unplugin` package.
 *
 * @example
 * export default { plugins: [offload()] }
 */
export default function offload(options: OffloadPluginOptions = {}): WebpackPluginInstance {
  return loadPeer('unplugin').createWebpackPlugin((_: undefined, meta) =>
    hooks(options, (meta as { webpack: { compiler: Compiler } }).webpack.compiler),
  )(undefined)
}

function hooks(options: OffloadPluginOptions, compiler: Compiler): UnpluginOptions {
  const ledger = new Ledger()
  compiler.hooks.watchRun.tap(PLUGIN_NAME, ({ modifiedFiles = [], removedFiles = [] }) => {
    for (const file of [...modifiedFiles, ...removedFiles]) ledger.forget(file)
  })
  return {
    name: PLUGIN_NAME,
    enforce: 'pre',
    transformInclude: (id) => isIncluded(id.split('?')[0], options),

    // The worker module is the same file under a query, so that it needs no state and webpack can cache it.
    async transform(text) {
      const native = this.getNativeBuildContext?.() as unknown as { loaderContext: LoaderContext<unknown> }
      const loader = native.loaderContext
      const file = loader.resourcePath
      const resolve = loader.getResolve({ dependencyType: 'esm' })
      const { node, web } = compiler.options.externalsPresets
      const checksTypes = loader.loaders.some(({ path }) => /[\\/]ts-loader[\\/]/.test(path))
      const compiled = await compile(file, text, {
        resolve: async (specifier, importer) =>
          (await resolve(dirname(importer), specifier).catch(() => undefined)) || undefined,
        workerUrl: node && !web ? undefined : (language) => workerRequest(file, language),
        banner: checksTypes && !file.endsWith('.vue') ? '// @ts-nocheck\n' : '',
        ledger,
        onDependency: (path) => loader.addDependency(path),
      })
      if (!compiled || loader.resourceQuery !== WORKER_QUERY) return compiled?.main
      // Later loaders choose a syntax by the path, and ts-loader keeps one text for each path.
      loader.resourcePath = `${dirname(file)}/${workerName(file, compiled.language)}`
      return compiled.worker
    },
  }
}

/** The part before `!=!` chooses the loaders, so that the script of a `.vue` file is not taken for a component. */
function workerRequest(file: string, language: string): string {
  return `./${workerName(file, language)}!=!./${basename(file).replaceAll('#', '\0#')}${WORKER_QUERY}`
}
