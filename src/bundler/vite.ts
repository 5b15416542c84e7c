import { posix } from 'node:path'
import type { ModuleNode, Plugin, ResolvedConfig, ViteDevServer } from 'vite'
import type { CompileOptions } from './compile'
import type { Printed } from './output/print'
import { moduleName, PLUGIN_NAME, type OffloadPluginOptions } from './plugin'
import { AppFiles } from './project/app-files'
import { autoImportsOf } from './project/auto-imports'
import { Sharing } from './sharing'
import { SCRIPT_FILE } from './syntax/source'

export type { OffloadPluginOptions }

/**
 * The Vite plugin. It writes a worker module for each file with offloaded code, which can then use imports,
 * helpers and the refs of a setup store.
 *
 * @example
 * export default defineConfig({ plugins: [vue(), offload()] })
 */
export default function offload(options: OffloadPluginOptions = {}): Plugin {
  /** The generated modules by id, each with the file that it was made from. */
  const workers = new Map<string, Printed & { file: string }>()
  /** For each compiled file, the other files that its compilation read. */
  const dependencies = new Map<string, Set<string>>()
  /** The files whose latest compilation ended in a build error. */
  const refused = new Set<string>()
  let sharing: Sharing
  let config: ResolvedConfig
  let server: ViteDevServer | undefined

  const modulesOf = (file: string): ModuleNode[] => [...(server?.moduleGraph.getModulesByFile(file) ?? [])]
  const invalidate = (file: string): void =>
    modulesOf(file).forEach((each) => server!.moduleGraph.invalidateModule(each))

  // A production build bundles each worker apart, with only the plugins of `worker.plugins`.
  const workerLoader = {
    resolveId(request, importer = '') {
      if (!request.includes('.offload')) return undefined
      const [path] = request.split('?')
      const candidates = [
        path,
        config.root + path,
        posix.join(posix.dirname(importer), path),
        path.replace(/^\/@fs/, ''),
        path.replace(/^\/@fs\//, ''),
      ]
      return candidates.find((id) => workers.has(id))?.concat(request.slice(path.length))
    },
    load(id) {
      const worker = workers.get(id.split('?')[0])
      if (!worker) return undefined
      if (!server) this.addWatchFile(worker.file)
      return { code: worker.code, map: worker.map }
    },
  } satisfies Partial<Plugin>

  return {
    name: PLUGIN_NAME,
    enforce: 'pre',
    ...workerLoader,

    config: () => ({
      worker: {
        plugins: () => [{ name: `${PLUGIN_NAME}:worker`, enforce: 'pre', ...workerLoader, ...asModule() }],
      },
      // Vite's scan cannot see this import, and finding it at the first call would reload the page.
      optimizeDeps: { exclude: ['pinia-offload/worker'] },
    }),
    configResolved(resolved) {
      config = resolved
      sharing = new Sharing(new AppFiles(config.root, options.exclude))
    },
    configureServer(devServer) {
      server = devServer
    },

    async transform(text, id, target) {
      // With a query, the id is a block of a component, a worker or an asset. Vite's own `?v=` marks packages.
      const file = id.replace(/\?v=\w+$/, '')
      const { files } = sharing
      if (
        /[?\0]/.test(file) ||
        file.startsWith(config.cacheDir) ||
        workers.has(file) ||
        !files.includes(file)
      )
        return undefined
      const read = new Set<string>()
      dependencies.set(file, read)
      refused.delete(file)
      const settings: CompileOptions = {
        files,
        resolve: async (specifier, importer) =>
          (await this.resolve(specifier, importer).catch(() => null))?.id,
        autoImports: autoImportsOf(config.plugins, this),
        urlOf: (kind, language) => `./${moduleName(file, kind, language)}`,
        target: target?.ssr || isNodeTest(config) ? 'inline' : 'worker',
        isHot: !!server,
        isFinal: config.command === 'build' && !config.build.watch,
        onDependency: (path) => read.add(path),
      }
      const { main, compiled } = await sharing.transform(file, text, settings).catch((error) => {
        refused.add(file)
        throw error
      })
      if (!server) for (const path of read) this.addWatchFile(path)
      for (const kind of compiled ? (['worker', 'inline'] as const) : []) {
        const moduleId = posix.join(posix.dirname(file), moduleName(file, kind, compiled!.language))
        workers.set(moduleId, { ...compiled![kind], file })
        invalidate(moduleId)
      }
      for (const path of compiled && server ? sharing.outdated() : []) {
        invalidate(path)
        server!.ws.send({ type: 'full-reload' })
      }
      return main
    },

    watchChange: () => sharing.forget(),

    handleHotUpdate({ file, modules }) {
      // Vite sends no update for a file that never loaded, and the fix for an error may well be in another file.
      const canUpdate = (each: string): boolean =>
        each === file && [...workers.values()].some((worker) => worker.file === file)
      if (SCRIPT_FILE.test(file) && ![...refused].every(canUpdate)) {
        refused.clear()
        server?.ws.send({ type: 'full-reload' })
      }
      // A new version of the store starts new workers. Unless the update ends here, Vite reloads the page.
      // Vite 5 has one graph for all environments.
      const graph = server!.environments?.client.moduleGraph ?? server!.moduleGraph
      for (const id of workers.keys())
        for (const module of graph.getModulesByFile(id) ?? []) module.isSelfAccepting = true
      const affected = [...dependencies].flatMap(([owner, read]) => (read.has(file) ? modulesOf(owner) : []))
      return affected.length > 0 ? [...modules, ...affected] : undefined
    },
  }
}

/** Our workers are modules whatever `worker.format` says, since its default has no `import()` or top-level await. */
function asModule(): Partial<Plugin> {
  let isOurs = false
  return {
    options({ input }) {
      isOurs = JSON.stringify(input ?? '').includes('.offload.')
    },
    outputOptions: (output) => (isOurs ? { ...output, format: 'es' } : undefined),
  }
}

/** Under happy-dom and jsdom Vitest compiles as for a browser, but there is no server to load a worker from. */
function isNodeTest(config: ResolvedConfig): boolean {
  const { test } = config as { test?: { browser?: { enabled?: boolean } } }
  return config.plugins.some(({ name }) => name.startsWith('vitest')) && !test?.browser?.enabled
}
