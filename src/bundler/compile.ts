import { ImportGraph } from './analysis/imports'
import type { Ledger } from './analysis/ledger'
import { Project, type Resolver } from './analysis/project'
import { buildError, type Fault } from './faults'
import { classImports } from './output/classes'
import { edited, insert, quote, type Code, type Edit } from './output/code'
import { print, type Printed } from './output/print'
import { STAND_INS } from './output/reached'
import { workerModule } from './output/worker-module'
import { findSites } from './sites/find'
import { INLINE, type Site } from './sites/site'
import standIns from './stand-ins.ts?embed'
import { descendantsOf } from './syntax/ast'
import { Source } from './syntax/source'

export interface CompileOptions {
  resolve: Resolver
  /** The URL of the file's worker module, relative to the file. Left out where there is no bundle to start. */
  workerUrl?: (language: string) => string
  /** Kept from file to file, to check those that offload nothing as well. */
  ledger?: Ledger
  /** A first line for both modules. */
  banner?: string
  /** Is told of each other file that was read, also when the build fails. */
  onDependency?: (path: string) => void
}

export interface Compiled {
  /** The file with its offloaded code marked. */
  main: Printed
  worker: Printed
  /** The language of the worker module: `js`, `ts`, `jsx` or `tsx`. */
  language: string
}

const START_WORKER = '__offloadWorker'

/** Compiles one file. Gives nothing if it offloads nothing, and throws for what cannot work in a worker. */
export async function compile(
  path: string,
  text: string,
  options: CompileOptions,
): Promise<Compiled | undefined> {
  if (text.includes(START_WORKER)) return undefined
  const source = /offload|\.(?:run|stream)\(/i.test(text) ? parse(path, text) : undefined
  const sites = await analyse(path, text, source, options)
  if (!source || sites.length === 0) return undefined

  const { banner = '', workerUrl } = options
  const url = workerUrl?.(source.language)
  const edits = url ? sites.flatMap((site) => site.edits(START_WORKER)) : sites.flatMap(inlineEdits)
  // Function declarations are hoisted, so these can come last and leave every line of the file where it was.
  const appendix = [
    url
      ? `function ${START_WORKER}() { return new Worker(new URL(${quote(url)}, import.meta.url), { type: 'module' }) }`
      : '',
    classImports(sites),
    standInsFor(edits.map((edit) => edit.code)),
  ]
  const worker = workerModule(source, sites)
  return {
    main: print(source, [
      banner,
      edited({ start: 0, end: text.length }, [...edits, append(source, appendix)]),
    ]),
    worker: print(source, [banner, worker, standInsFor(worker)]),
    language: source.language,
  }
}

async function analyse(
  path: string,
  text: string,
  source: Source | undefined,
  { resolve, workerUrl, onDependency, ledger }: CompileOptions,
): Promise<Site[]> {
  const project = new Project(resolve)
  const graph = new ImportGraph(project)
  const faults: Fault[] = []
  const sites = source ? await findSites({ source, project, graph, faults }) : []
  const reaches = await graph.from(...sites.flatMap(({ reach, elsewhere = [] }) => [reach, ...elsewhere]))
  faults.push(...reaches.flatMap((reach) => reach.faults), ...graph.faults)
  const read = project.files
  // Inline there are no copies, so a test may change what it likes.
  if (ledger && workerUrl && faults.length === 0) {
    faults.push(...(await ledger.addFile(project, path, text)))
    if (sites.length > 0) faults.push(...(await ledger.addWorker(project, path, reaches, graph.loaded)))
  }
  for (const file of new Set([...read, ...faults.map((fault) => fault.source.path)])) {
    if (file !== path) onDependency?.(file)
  }
  if (faults.length > 0) throw buildError(faults)
  return sites
}

function parse(path: string, text: string): Source | undefined {
  try {
    return new Source(path, text)
  } catch (error) {
    // The bundler reports a syntax error better. If it can parse the file after all, it runs as with no plugin.
    if (error instanceof SyntaxError) return undefined
    throw error
  }
}

/** Code that needs nothing around it is left alone, so that it runs in a real thread as it does with no plugin. */
function inlineEdits(site: Site): Edit[] {
  const { nodes, bindings, standIns, setup } = site.reach
  const hasImport = [...nodes]
    .flatMap(descendantsOf)
    .some(({ type }) => type === 'Import' || type === 'MetaProperty')
  return setup || hasImport || bindings.size + standIns.size > 0 ? site.edits(INLINE) : []
}

function standInsFor(code: Code): string {
  const isUsed = JSON.stringify(code).includes(STAND_INS)
  return isUsed ? `\nfunction ${STAND_INS}() { return ${STAND_INS}.made ??= ${standIns} }` : ''
}

/** Adds code at the module's top level. That of `<script setup>` would run again for each instance. */
function append(source: Source, code: Code): Edit {
  const { isComponent, plainScriptEnd, language, text } = source
  if (!isComponent || plainScriptEnd !== undefined)
    return insert(plainScriptEnd ?? text.length, ['\n', code, '\n'])
  const lang = source.scriptLang ? ` lang="${language}"` : ''
  return insert(text.length, [`\n<script${lang}>\n`, code, '\n</script>\n'])
}
