import { basename, dirname } from 'node:path'
import type { UnpluginOptions } from 'unplugin'
import type { Compiler, LoaderContext, WebpackPluginInstance } from 'webpack'
import type { CompileOptions, Target } from './compile'
import { loadPeer } from './peers'
import { moduleName, PLUGIN_NAME, type OffloadPluginOptions } from './plugin'
import { AppFiles } from './project/app-files'
import { autoImportsOf, type OtherPlugin } from './project/auto-imports'
import { Sharing } from './sharing'

export type { OffloadPluginOptions }

const QUERY = '?offload-'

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
  const files = new AppFiles(compiler.context, options.exclude)
  const sharing = new Sharing(files)
  compiler.hooks.watchRun.tap(PLUGIN_NAME, () => sharing.forget())
  return {
    name: PLUGIN_NAME,
    enforce: 'pre',
    transformInclude: (id) => files.includes(id.split('?')[0]),

    // A generated module is the same file under a query, so that it needs no state and webpack can cache it.
    async transform(text) {
      const native = this.getNativeBuildContext?.() as unknown as { loaderContext: LoaderContext<unknown> }
      const loader = native.loaderContext
      const file = loader.resourcePath
      const resolve = loader.getResolve({ dependencyType: 'esm' })
      const { node, web } = compiler.options.externalsPresets
      const checksTypes = loader.loaders.some(({ path }) => /[\\/]ts-loader[\\/]/.test(path))
      const plugins = loader.loaders.flatMap(
        ({ options }) => (options as { plugin?: OtherPlugin })?.plugin ?? [],
      )
      const settings: CompileOptions = {
        files,
        resolve: async (specifier, importer) =>
          (await resolve(dirname(importer), specifier).catch(() => undefined)) || undefined,
        autoImports: autoImportsOf(plugins, this),
        urlOf: (target, language) => requestFor(file, target, language),
        target: node && !web ? 'inline' : 'worker',
        isHot: loader.hot,
        // A cache on disk would keep this file's output when another file gains an option.
        isFinal: !compiler.watchMode && !compiler.options.cache,
        banner: checksTypes && !file.endsWith('.vue') ? '// @ts-nocheck\n' : '',
        onDependency: (path) => loader.addDependency(path),
      }
      const { main, compiled } = await sharing.transform(file, text, settings)
      if (compiled && loader.resourceQuery.startsWith(QUERY)) {
        const target = loader.resourceQuery.slice(QUERY.length) as Target
        // Later loaders choose a syntax by the path, and ts-loader keeps one text for each path.
        loader.resourcePath = `${dirname(file)}/${moduleName(file, target, compiled.language)}`
        return compiled[target]
      }
      for (const reader of sharing.readersOf(file)) loader.addDependency(reader)
      return main
    },
  }
}

/** The part before `!=!` chooses the loaders, so that the script of a `.vue` file is not taken for a component. */
function requestFor(file: string, target: Target, language: string): string {
  return `./${moduleName(file, target, language)}!=!./${basename(file).replaceAll('#', '\0#')}${QUERY}${target}`
}
