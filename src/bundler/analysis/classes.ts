import { contains, isClass, keyOf, type Node } from '../syntax/ast'
import type { Binding } from '../syntax/scope'
import type { Source } from '../syntax/source'
import { vueCallOf } from '../syntax/values'
import { wordsIn } from './members'
import { loadFaults, type Located, type Project } from './project'
import { Reach } from './reach'

/** Methods that the language calls with no mention of their name. */
const IMPLICIT = [undefined, 'toString', 'valueOf', 'toJSON']

/**
 * The names of the classes whose instances keep their methods in the worker, which are added to `reach`. An
 * action that calls `this.price.add(1)` never names the class, so a class also counts when one of its methods
 * is mentioned, or, since a package cannot be looked into, when the store's initial state holds an instance.
 */
export async function addClasses(reach: Reach, project: Project, stateNodes: Node[]): Promise<string[]> {
  const { source } = reach
  const candidates = source
    .bindingsIn(source.program)
    .filter(({ scope, kind, name }) => scope === source.program && (kind === 'class' || /^[A-Z]/.test(name)))
  const chosen = new Set<Binding>()
  for (let count = -1; count !== chosen.size;) {
    count = chosen.size
    const words = new Set([...IMPLICIT, ...wordsIn(reach)])
    for (const binding of candidates.filter((each) => !chosen.has(each))) {
      const found = await project.follow(source, source.identifierOf(binding))
      const isWanted = isClass(found.node)
        ? reach.bindings.has(binding) ||
          ((await hasMethod(project, found, words)) && canLoad(reach, binding, found))
        : isConstructed(source, binding, [...reach.nodes, ...stateNodes])
      if (!isWanted) continue
      chosen.add(binding)
      reach.addBinding(binding)
    }
  }
  return [...chosen].map((binding) => binding.name)
}

async function hasMethod(project: Project, { source, node }: Located, words: Set<unknown>): Promise<boolean> {
  if (!isClass(node)) return false
  const methods = node.body.body.filter((member) => member.type === 'ClassMethod')
  if (methods.some((method) => method.kind !== 'constructor' && words.has(keyOf(method)))) return true
  return !!node.superClass && hasMethod(project, await project.follow(source, node.superClass), words)
}

/** A class that is only guessed at must not fail the build. Without it, calling its method is a clear error. */
function canLoad(reach: Reach, binding: Binding, { source, node }: Located): boolean {
  if (source === reach.source) return new Reach(source).addBinding(binding).faults.length === 0
  return new Reach(source).add(node).faults.length + loadFaults(source).length === 0
}

function isConstructed(source: Source, binding: Binding, within: Node[]): boolean {
  if (binding.kind !== 'import') return false
  return binding.references.some((use) => {
    const parent = source.parentOf(use)
    const isNew = parent?.type === 'NewExpression' && parent.callee === use
    const isTest =
      parent?.type === 'BinaryExpression' && parent.operator === 'instanceof' && parent.right === use
    const isRaw = isNew && vueCallOf(source, source.parentOf(parent)) === 'markRaw'
    return (isNew || isTest) && !isRaw && within.some((node) => contains(node, use))
  })
}
