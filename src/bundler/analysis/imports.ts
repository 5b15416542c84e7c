/** Follows offloaded code into the app's other files. A worker loads those whole, so they are only checked. */
import { faults, type Fault } from '../faults'
import { contains, descendantsOf, isAccess, isCall, keyOf, stringOf, type Node } from '../syntax/ast'
import { exportsOf } from '../syntax/exports'
import type { Binding } from '../syntax/scope'
import type { Located, Source } from '../syntax/source'
import { importOf, isFramework, packageOf, propertyOf, resolve, vueCallOf } from '../syntax/values'
import { isGuarded, pageGlobalAt } from './globals'
import { wordsIn } from './members'
import type { Project } from './project'
import { Reach } from './reach'
import { runsWith } from './timing'
import { writesAmong } from './writes'

/** All the code that the offloaded code of one file comes to run. */
export class ImportGraph {
  /** The files of the app that the worker loads. */
  readonly loaded = new Set<Source>()
  /** The exports that are not checked as a whole. */
  readonly trusted = new Set<Node>()
  private readonly exported = new Map<Node, Reach>()

  constructor(private readonly project: Project) {}

  /** Leaves an imported value unchecked, for a caller that checks the parts in use itself. */
  async trust(source: Source, expression: Node): Promise<void> {
    const found = await this.project.exportBehind(source, resolve(source, expression))
    if (found) this.trusted.add(found.node)
  }

  /** Completes some reaches with what only other files can tell, and lists them with those of what they import. */
  async from(...starts: Reach[]): Promise<Reach[]> {
    const reaches = new Set(starts)
    for (const reach of reaches) {
      for (const binding of reach.bindings) await this.addWrites(reach, binding)
      for (const { use, from, names } of this.importsOf(reach)) {
        await this.load(from, reach.source)
        for (const name of names) {
          const target = await this.project.findExport(reach.source, from, name)
          const inner = target && !this.trusted.has(target.node) && this.enter(reach, use, target)
          if (inner) reaches.add(inner)
        }
      }
      await this.checkComparisons(reach)
    }
    return [...reaches]
  }

  get faults(): Fault[] {
    return [...this.loaded].flatMap(loadFaults)
  }

  /** A fault of the export itself, such as being a store, is shown where it is used. */
  private enter(reach: Reach, use: Node, { source, node }: Located): Reach | undefined {
    if (this.exported.has(node)) return this.exported.get(node)
    const inner = new Reach(source)
    const binding = source.bindingOf(node)
    const problem = binding
      ? inner.whyUnavailable(binding)
      : inner.whyNotRemade(node, reach.source.textOf(use))
    if (problem) return void reach.report(use, problem)
    this.exported.set(node, binding ? inner.addBinding(binding) : inner.need(node, source.program))
    for (const standIn of inner.standIns) {
      if (vueCallOf(source, source.parentOf(standIn)) === 'computed')
        inner.report(standIn, faults.computedElsewhere())
    }
    return inner
  }

  private importsOf(reach: Reach): { use: Node; from: string; names: string[] }[] {
    const { source } = reach
    const isReached = (use: Node): boolean => [...reach.nodes].some((node) => contains(node, use))
    const found = reach.imports.map((binding) => ({
      ...importOf(source, binding),
      use: (binding.references.find(isReached) ?? binding.declarations[0]) as Node,
    }))
    for (const call of [...reach.nodes].flatMap(descendantsOf).filter(isCall)) {
      const from = call.callee.type === 'Import' ? stringOf(call.arguments[0]) : undefined
      if (from) found.push({ from, name: '*', use: call })
    }
    // Of a namespace, any export counts whose name the code mentions.
    const words = [...wordsIn(reach)].filter((word) => word !== undefined)
    return found.map(({ use, from, name }) => ({ use, from, names: name === '*' ? words : [name] }))
  }

  private async load(specifier: string, importer: Source): Promise<void> {
    const source = await this.project.load(specifier, importer)
    if (!source || source.isComponent || this.loaded.has(source)) return
    this.loaded.add(source)
    const { passedOn, stars } = exportsOf(source)
    const imports = source.program.body
      .filter((node) => node.type === 'ImportDeclaration')
      // TypeScript drops an import that only types use.
      .filter(
        ({ specifiers, importKind }) =>
          importKind !== 'type' &&
          (specifiers.length === 0 ||
            specifiers.some(({ local }) => source.bindingOf(local)?.references.length)),
      )
      .map((node) => node.source.value)
    for (const from of [...imports, ...stars, ...[...passedOn.values()].map(({ from }) => from)]) {
      await this.load(from, source)
    }
  }

  /** Whether a use changes an import, or an instance of an imported class, depends on the other file. */
  private async addWrites(reach: Reach, binding: Binding): Promise<void> {
    const { source } = reach
    if (binding.kind !== 'import') {
      if (!reach.needed.has(binding.declarations[0]) || reach.isView(binding)) return
      const held = await this.project.heldBy(source, source.identifierOf(binding))
      const isForeign = (held.maker ?? held.value)?.source !== source
      if (isForeign) reach.addWrites(binding, writesAmong(source, binding.references, held))
      return
    }
    const { from } = importOf(source, binding)
    if (isFramework(from)) return
    // A package is often set up through another of its exports, such as `enableMapSet()`.
    const isPackage = packageOf(from) && !(await this.project.load(from, source))
    const isSibling = (other: Binding): boolean => packageOf(importOf(source, other).from) === packageOf(from)
    for (const each of isPackage ? source.imports.filter(isSibling) : [binding]) {
      reach.addWrites(each, await writesToImport(this.project, source, each))
    }
  }

  /** An object in the state is a copy in the worker, so it is never the worker's own constant. */
  private async checkComparisons(reach: Reach): Promise<void> {
    const { source } = reach
    for (const operand of [...reach.nodes].flatMap(descendantsOf).flatMap(operandsOf)) {
      const name = isAccess(operand) ? operand.object : operand
      const binding = source.bindingOf(name)
      if (!binding || !reach.bindings.has(binding) || reach.isView(binding) || source.isAllowed(operand))
        continue
      let found = await this.project.follow(source, operand)
      if (isAccess(found.node)) {
        const owner = await this.project.follow(found.source, found.node.object)
        const property = propertyOf(owner.source, owner.node, keyOf(found.node) ?? '')
        if (property) found = await this.project.follow(owner.source, property.value)
      }
      if (/^(?:Object|Array|New)Expression$/.test(withoutFreeze(found).type)) {
        reach.report(operand, faults.comparedObject(source.textOf(operand)))
      }
    }
  }
}

function operandsOf(node: Node): Node[] {
  if (node.type === 'SwitchCase' && node.test) return [node.test]
  if (node.type !== 'BinaryExpression' || !/^[!=]==?$/.test(node.operator)) return []
  const operands = [node.left, node.right]
  const isPrimitive = (each: Node): boolean =>
    each.type.endsWith('Literal') || (each.type === 'Identifier' && each.name === 'undefined')
  return operands.some(isPrimitive) ? [] : operands
}

const withoutFreeze = ({ source, node }: Located): Node =>
  isCall(node) && source.textOf(node.callee) === 'Object.freeze' ? (node.arguments[0] ?? node) : node

/** The expressions that stand for an import's exports: its uses, or for a namespace the members read from it. */
async function usesOfImport(project: Project, source: Source, binding: Binding): Promise<Node[]> {
  const { from, name } = importOf(source, binding)
  if (name !== '*' || !(await project.load(from, source))) return binding.references
  return binding.references.map((use) => source.parentOf(use)).filter(isAccess)
}

/** The uses of an import that change what it stands for. `only` narrows them down first. */
export async function writesToImport(
  project: Project,
  source: Source,
  binding: Binding,
  only?: (use: Node) => Promise<boolean>,
): Promise<Node[]> {
  const writes: Node[] = []
  for (const use of await usesOfImport(project, source, binding)) {
    if (source.isAllowed(use) || (only && !(await only(use)))) continue
    const held = await project.heldBy(source, use)
    if (!held.value?.source.isAllowed(held.value.node)) writes.push(...writesAmong(source, [use], held))
  }
  return writes
}

/** A worker loads an imported file whole, so its top level must run there. */
export function loadFaults(source: Source): Fault[] {
  return source.referencesIn(source.program).flatMap((use) => {
    const name = pageGlobalAt(source, use)
    const throws = name && runsWith(source, use, source.program) && !isGuarded(source, use)
    return throws ? [{ source, node: use, message: faults.pageGlobalOnLoad(name) }] : []
  })
}
