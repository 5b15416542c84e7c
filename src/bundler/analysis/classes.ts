import { posix } from 'node:path'
import { faults } from '../faults'
import { contains, isClass, keyOf, type Node } from '../syntax/ast'
import { exportsOf } from '../syntax/exports'
import type { Binding } from '../syntax/scope'
import type { Located, Source } from '../syntax/source'
import { importOf, packageOf, vueCallOf, type Origin } from '../syntax/values'
import { loadFaults, type ImportGraph } from './imports'
import { wordsIn } from './members'
import type { Project } from './project'
import { Reach } from './reach'

/** Methods that the language calls with no mention of their name. */
const IMPLICIT = [undefined, 'toString', 'valueOf', 'toJSON']

/** A class whose instances keep their methods in the worker. */
export interface ServedClass {
  name: string
  /** Where to import it from, if the store's file does not have it under `name`. */
  origin?: Required<Origin>
}

interface Files {
  project: Project
  graph: ImportGraph
}

/**
 * The classes that a store's worker needs. Those of its own file are added to the first of `starts`. An action that calls
 * `this.price.add(1)` never names the class, so a class also counts when one of its methods is mentioned, or,
 * since a package cannot be looked into, when the store's file makes an instance for the state.
 */
export async function addClasses(starts: Reach[], files: Files, stateNodes: Node[]): Promise<ServedClass[]> {
  const [reach] = starts
  const { source } = reach
  const { project, graph } = files
  const candidates = source
    .bindingsIn(source.program)
    .filter(({ scope, kind, name }) => scope === source.program && (kind === 'class' || /^[A-Z]/.test(name)))
  const chosen = new Map<Binding, Located>()
  let reaches: Reach[] = []
  for (let count = -1; count !== chosen.size;) {
    count = chosen.size
    reaches = await graph.from(...starts)
    const words = new Set([...IMPLICIT, ...reaches.flatMap((each) => [...wordsIn(each)])])
    for (const binding of candidates.filter((each) => !chosen.has(each))) {
      const found = await project.follow(source, source.identifierOf(binding))
      const isWanted = isClass(found.node)
        ? reach.bindings.has(binding) ||
          ((await isInUse(project, found, words, reaches)) && canLoad(reach, binding, found))
        : isConstructed(source, binding, [...reach.nodes, ...stateNodes])
      if (!isWanted) continue
      chosen.set(binding, found)
      reach.addBinding(binding)
    }
  }
  const served = new Map<string, ServedClass>()
  for (const [binding, found] of chosen) served.set(identityOf(found), { name: binding.name })
  for (const inner of reaches.slice(1)) await addClassesOf(inner, source, project, served)
  return [...served.values()]
}

/** Equal for the same class, from whichever file it is looked at. */
function identityOf({ source, node }: Located): string {
  const binding = source.bindingOf(node)
  return binding?.kind === 'import'
    ? JSON.stringify(importOf(source, binding))
    : `${source.path} ${node.start}`
}

/** Adds the classes that a helper in another file makes or tests for. */
async function addClassesOf(
  inner: Reach,
  home: Source,
  project: Project,
  served: Map<string, ServedClass>,
): Promise<void> {
  const { source } = inner
  for (const binding of inner.bindings) {
    const found = await project.follow(source, source.identifierOf(binding))
    if (found.source !== source || served.has(identityOf(found))) continue
    let origin: ServedClass['origin']
    if (isClass(found.node)) {
      const [name] = [...exportsOf(source).own].find(([, node]) => source.bindingOf(node) === binding) ?? []
      const path = posix.relative(posix.dirname(slashed(home.path)), slashed(source.path))
      const test = binding.references.find((use) => isTested(source, use))
      if (name) origin = { name, from: `./${path}` }
      else if (test) inner.report(test, faults.hiddenClass(binding.name))
    } else if (
      isConstructed(source, binding, [...inner.nodes]) &&
      packageOf(importOf(source, binding).from)
    ) {
      origin = importOf(source, binding)
    }
    const isTaken = [...served.values()].some(({ name }) => name === binding.name)
    if (origin)
      served.set(identityOf(found), { name: binding.name + (isTaken ? `$${served.size}` : ''), origin })
  }
}

const slashed = (path: string): string => path.replaceAll('\\', '/')

/** Whether the code mentions a method of a class, or reaches a class that it extends. */
async function isInUse(
  project: Project,
  found: Located,
  words: Set<unknown>,
  reaches: Reach[],
): Promise<boolean> {
  const { source, node } = found
  if (!isClass(node)) return false
  if (reaches.some((reach) => reach.nodes.has(node))) return true
  const methods = node.body.body.filter((member) => member.type === 'ClassMethod')
  if (methods.some((method) => method.kind !== 'constructor' && words.has(keyOf(method)))) return true
  return !!node.superClass && isInUse(project, await project.follow(source, node.superClass), words, reaches)
}

/** A class that is only guessed at must not fail the build. Without it, calling its method is a clear error. */
function canLoad(reach: Reach, binding: Binding, { source, node }: Located): boolean {
  if (source === reach.source) return new Reach(source).addBinding(binding).faults.length === 0
  return new Reach(source).add(node).faults.length + loadFaults(source).length === 0
}

function isTested(source: Source, use: Node): boolean {
  const parent = source.parentOf(use)
  return parent?.type === 'BinaryExpression' && parent.operator === 'instanceof' && parent.right === use
}

function isConstructed(source: Source, binding: Binding, within: Node[]): boolean {
  if (binding.kind !== 'import') return false
  return binding.references.some((use) => {
    const parent = source.parentOf(use)
    const isNew = parent?.type === 'NewExpression' && parent.callee === use
    const isRaw = isNew && vueCallOf(source, source.parentOf(parent)) === 'markRaw'
    return (isNew || isTested(source, use)) && !isRaw && within.some((node) => contains(node, use))
  })
}
