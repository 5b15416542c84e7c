import { analyse } from '../analysis'
import { classesOf } from '../analysis/classes'
import { faults } from '../faults'
import { usesFunction } from '../output/uses'
import { isFunction, type Call, type Node } from '../syntax/ast'
import { sourceOf } from '../syntax/source'
import { resolve } from '../syntax/values'
import { setupEdits } from './setup-function'
import { markOptions, noteEntries, offloadedNames, rootFor, type Context, type Site } from './site'

/** `defineStore(id, { state, getters, actions, offload })`, or `defineStore(id, () => { ... }, { offload })`. */
export function piniaSite(context: Context, call: Call, options: Node, key: string): Site | undefined {
  const [, definition, third] = call.arguments
  const refuse = (node: Node, message: string): undefined => void context.faults.push({ node, message })
  const fn = resolve(definition)
  if (third && !isFunction(fn)) return refuse(definition, faults.hiddenSetup())
  const analysis = analyse(context.project, context.names, third ? fn : options)
  const store = (analysis.stores.own = analysis.stores.read(call))
  const { members, setup, offload } = store
  if (setup && !store.returned) return refuse(setup, faults.hiddenReturn())

  const names = offloadedNames(context, offload)
  noteEntries(analysis, members, names)
  for (const { name, node } of setup ? offload.filter((entry) => names.includes(entry.name!)) : []) {
    const member = members.find((each) => each.name === name)
    const binding = member && context.project.bindingBehind(member.value)
    const isCode = !binding || binding.origin || /code|constant/.test(analysis.sortOf(binding))
    if (!member || !isCode) refuse(node, faults.hiddenAction(name!))
  }
  const roots = new Map(names.map((name) => [name, rootFor(analysis, members, name)]))
  const module = { key, members, setup, roots }
  const site: Site = {
    analysis,
    modules: [module],
    classes: classesOf(analysis, [...roots.values()], offload),
    edits: (mark) => [...inSetup(usesFunction(site, module)), ...markOptions(options, mark(module))],
  }
  const inSetup =
    setup && sourceOf(setup) === sourceOf(call) ? setupEdits(context, analysis, call, names) : () => []
  return site
}
