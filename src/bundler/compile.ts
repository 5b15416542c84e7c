import { splitWeakMaps } from './analysis/weak-maps'
import { faultsOf, reach } from './analysis/unit'
import { buildError, type Fault } from './faults'
import { editedFile, insert, quote, record, standIn, STAND_INS, textFor } from './output/code'
import type { Code, Edit } from './output/code'
import { Names } from './output/names'
import { print, type Printed } from './output/print'
import { settingsOf, usesFunction } from './output/uses'
import { withoutText } from './output/without-text'
import { workerModule } from './output/worker-module'
import { Project, type Host } from './project/project'
import { findSites } from './sites/find'
import { rootsOf, type Module, type Site } from './sites/site'
import standIns from './stand-ins.ts?embed'
import { descendantsOf } from './syntax/ast'
import type { Binding } from './syntax/scope'
import { sourceOf, type Source } from './syntax/source'

/** The two modules that are generated for a file: one for a worker, and one to run on the calling thread. */
export type Target = 'worker' | 'inline'

export interface CompileOptions extends Host {
  /** Where a generated module is, from the file. */
  urlOf(target: Target, language: string): string
  /** `inline` where there is no bundle to start a worker from. */
  target: Target
  /** Whether new versions of the file may come while the page runs. Their workers then replace the old ones. */
  isHot?: boolean
  /** Whether no file can change before the bundle is used, so that what no file needs may be left out. */
  isFinal?: boolean
  /** A first line for all modules. */
  banner?: string
  /** Is told of each other file that was read, also when the build fails. */
  onDependency?(path: string): void
}

export interface Compiled extends Record<Target, Printed> {
  /** The file itself, with its offloaded code marked, and with more edits if there are any. */
  main(more?: Edit[]): Printed
  /** That of the generated modules: `js`, `ts`, `jsx` or `tsx`. */
  language: string
  /** The variables that the page's side uses and cannot import. Their files have to offer them: see `sharing.ts`. */
  shared: Binding[]
}

const START_WORKER = '__offloadWorker'

export const mayOffload = (text: string): boolean =>
  /offload|\.(?:run|stream)\(|useWorker/i.test(text) && !text.includes(STAND_INS)

/** Compiles one file. Gives nothing if it offloads nothing, and throws for what cannot work in a worker. */
export async function compile(
  path: string,
  text: string,
  options: CompileOptions,
): Promise<Compiled | undefined> {
  const project = new Project(options)
  const source = mayOffload(text) ? project.open(path, text) : undefined
  if (!source) return undefined
  const { faults, generate } = await project.settle(() => {
    const context = { project, names: new Names(project, source), faults: [] as Fault[] }
    const sites = findSites(context)
    const split = sites.flatMap((site) => splitWeakMaps(site.analysis, rootsOf({ ...site, classes: [] })))
    const faults = [...context.faults, ...faultsOf(sites.flatMap(rootsOf)), ...split]
    return {
      faults,
      generate: faults.length === 0 && sites.length > 0 && modulesFor(context.names, sites, options),
    }
  })
  for (const file of project.sources.keys()) if (file !== path) options.onDependency?.(file)
  if (faults.length > 0) throw buildError(path, faults)
  return generate ? generate() : undefined
}

function modulesFor(names: Names, sites: Site[], options: CompileOptions): () => Compiled {
  const { home } = names
  const { banner = '', target, urlOf } = options
  const [worker, inline] = [false, true].map((isInline) => workerModule(names, sites, isInline))
  const languages = ([worker].flat(Infinity as 1) as Code[])
    .map((part) => (part as { source?: Source }).source?.language)
    .join()
  const language = (/ts/.test(languages + home.language) ? 'ts' : 'js') + (/sx/.test(languages) ? 'x' : '')
  const inlineUrl = quote(urlOf('inline', language))

  function markFor(site: Site, module: Module): Code {
    const key = quote(module.key)
    const classes = site.classes.map(
      ({ name, onPage }) => [name, [standIn('attempt'), '(() => ', onPage, ')']] as const,
    )
    const served =
      target === 'inline'
        ? `get served() { return __offloadServed[${key}] }`
        : module.setup
          ? `load: () => import(${inlineUrl}).then((_) => _.default[${key}])`
          : ''
    return [
      `{ worker: ${target === 'inline' ? `'inline'` : START_WORKER}, key: ${key}, `,
      // A getter, since a class may be declared further down.
      classes.length > 0 ? [`get classes() { return ${standIn('classes')}(`, record(classes), ') }, '] : '',
      site.fn || module.setup ? '' : ['uses: ', usesFunction(site, module), ', '],
      site.fn ? '}' : `${served} }`,
    ]
  }

  const marked = sites.filter((site) => target === 'worker' || !standsAlone(site))
  const lean = withoutText(names.project, target === 'worker' && options.isFinal ? sites : [])
  const edits = [...lean.edits, ...marked.flatMap((site) => site.edits((module) => markFor(site, module)))]
  const onPage = new Set([
    ...[...reach(marked.flatMap(rootsOf)).keys()].flatMap((unit) => [...unit.onPage]),
    ...marked.flatMap(settingsOf).map(({ binding }) => binding),
  ])
  const shared = [...onPage].filter((binding) => !names.originOf(binding))
  const start = `new Worker(new URL(${quote(urlOf('worker', language))}, import.meta.url), { type: 'module' })`
  // Imports and function declarations are hoisted, so these can come last and leave every line where it was.
  const appendix = [
    lean.imports,
    [...onPage].map((binding) => (shared.includes(binding) ? '' : names.importOf(binding))),
    [...new Set(shared.flatMap(({ scope }) => (scope.type === 'Program' ? sourceOf(scope) : [])))].map(
      (source) => (source === home ? '' : `import ${quote(names.pathTo(source))};`),
    ),
    target === 'worker'
      ? `function ${START_WORKER}() { return ${standIn('fromAnyOrigin')}(() => ${start}) }`
      : '',
    target === 'worker' && options.isHot
      ? `;${START_WORKER}.file = ${quote(options.files.keyOf(home.path))};`
      : '',
    target === 'inline' && marked.some(({ fn }) => !fn) ? `import __offloadServed from ${inlineUrl};` : '',
  ]
  edits.push(append(home, [appendix, standInsFor([appendix, edits.map(({ code }) => code)])]))
  return () => ({
    main: (more = []) => print(home, [banner, editedFile(home, [...edits, ...more])]),
    worker: print(home, [banner, worker, standInsFor(worker)]),
    inline: print(home, [banner, inline, standInsFor(inline)]),
    language,
    shared,
  })
}

/** Code that needs nothing around it is left alone, so that it runs in a real thread as it does with no plugin. */
function standsAlone(site: Site): boolean {
  const usesModule = ({ type }: { type: string }): boolean => type === 'Import' || type === 'MetaProperty'
  const units = [...reach(rootsOf(site)).keys()]
  const isPlain = units.every(
    ({ edits, imports, callsPage, binding, node }) =>
      edits.length + imports.size === 0 && !callsPage && !binding && !descendantsOf(node).some(usesModule),
  )
  return isPlain && !site.modules[0]?.setup
}

const standInsFor = (code: Code): string =>
  textFor(code).includes(STAND_INS)
    ? `\nfunction ${STAND_INS}() { return ${STAND_INS}.made ??= ${standIns} }`
    : ''

/** Adds code at the module's top level. That of `<script setup>` would run again for each instance. */
function append({ component, text }: Source, code: Code): Edit {
  if (!component || component.plainScriptEnd !== undefined)
    return insert(component?.plainScriptEnd ?? text.length, ['\n', code, '\n'])
  return insert(text.length, [
    `\n<script${component.lang ? ` lang="${component.lang}"` : ''}>\n`,
    code,
    '\n</script>\n',
  ])
}
