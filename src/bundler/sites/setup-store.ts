import type * as t from '@babel/types'
import { addClasses } from '../analysis/classes'
import { chooseMembers, type Member } from '../analysis/members'
import { Reach } from '../analysis/reach'
import { faults } from '../faults'
import { keyFor, quote, type Code, type Edit } from '../output/code'
import { classesField } from '../output/classes'
import { memberFields } from '../output/members'
import { copyOf, neededIn, STAND_INS, statementFor, substitute } from '../output/reached'
import { descendantsOf, isAccess, isFunction, keyOf, type Node } from '../syntax/ast'
import type { Binding } from '../syntax/scope'
import { initialValueOf, propertyOf } from '../syntax/values'
import { redirectCalls } from './direct-calls'
import { shapeOf, type SetupShape, type StateView } from './setup-shape'
import { entry, mark, markOptions, offloaded, type Context, type Site } from './site'

const STORE = '__offloadStore'

/** `defineStore(id, () => { ... }, { offload })`. */
export async function setupStoreSite(
  context: Context,
  call: Node,
  fn: t.Function,
  options: Node,
  key: string,
): Promise<Site | undefined> {
  const { source } = context
  const entries = offloaded(context, propertyOf(source, options, 'offload'))
  const names = entries.map(({ name }) => name)
  const shape = shapeOf(source, fn, names)
  if (!shape) {
    context.faults.push({ source, node: fn, message: faults.hiddenReturn() })
    return undefined
  }

  const setup = { fn, state: shape.state }
  const reach = new Reach(source, setup)
  const actions = shape.members.filter(({ name, group }) => group === 'actions' && names.includes(name))
  for (const { name, node } of entries) {
    if (!actions.some((action) => action.name === name)) reach.report(node, faults.hiddenAction(name!))
  }
  const chosen = chooseMembers(reach, shape.members, new Set(names))
  const stateNodes = [...shape.state.keys()].flatMap((binding) => binding.declarations)
  const classes = await addClasses([reach], context, stateNodes)
  for (const { name, declarations } of shape.exposed.filter((binding) => reach.bindings.has(binding))) {
    if (!source.isAllowed(declarations[0])) reach.report(declarations[0], faults.exposedObject(name))
  }
  const served = ['{ setup: ', setupInWorker(reach, fn, shape, chosen), ', ', classesField(classes), '}']
  const redirects = redirectCalls(context, call, setup, actions, shape.returned)
  return {
    node: fn,
    reach,
    classes,
    served: entry(key, served),
    edits: (worker) => [
      ...redirects,
      // An inline pool needs `served` too: the store's own functions would write to its refs, outside the commit.
      ...markOptions(source, options, mark(worker, key, [classesField(classes), 'served: ', served])),
    ],
  }
}

/** The setup function cut down to what is reached, with each piece of state made a view on the store. */
function setupInWorker(reach: Reach, fn: t.Function, shape: SetupShape, chosen: Set<Member>): Code {
  const { source } = reach
  const state = [...shape.state].filter(([binding]) => reach.bindings.has(binding))
  // A reactive object is read where it is used: reading it up front would trip over another action's `pick`.
  const edits: Edit[] = state
    .filter(([, view]) => view.kind === 'reactive')
    .flatMap(([{ name, references }]) => references.map((use) => substitute(source, use, `${name}.value`)))
  // The call waits for the store's async functions even if the action does not, as it does for sibling actions.
  const tracked = [...reach.bindings].filter((binding) => binding.scope === fn && isAsync(binding))
  for (const { name, references } of tracked) {
    const uses = references.filter((use) => !shape.members.some(({ value }) => value === use))
    edits.push(...uses.map((use) => substitute(source, use, `__tracked_${name}`)))
  }
  const members = shape.members.filter((member) => chosen.has(member))
  const copy = ({ group, name, node, value }: Member): Code =>
    group === 'getters'
      ? [`${keyFor(name!)}: () => (`, copyOf(reach, value, edits), ').value']
      : copyOf(reach, node, edits)
  return [
    `(${STORE}) => {`,
    fn.params.slice(0, 1).map((helpers) => `const ${source.textOf(helpers)} = { action: (fn) => fn };`),
    state.map(([{ name }, view]) => `const ${name} = ${viewOf(view)};`),
    tracked.map(
      ({ name }) =>
        `const __tracked_${name} = (...args) => ${STAND_INS}().track(${STORE}, ${name}(...args));`,
    ),
    neededIn(reach, fn).map((node) => statementFor(reach, node, edits)),
    tracked.length > 0
      ? [`return ${STAND_INS}().withTracker({ `, memberFields(members, copy), '}) }']
      : ['return { ', memberFields(members, copy), '} }'],
  ]
}

function isAsync(binding: Binding): boolean {
  const value = initialValueOf(binding)
  if (!isFunction(value)) return false
  return value.async || descendantsOf(value).some((node) => isAccess(node) && keyOf(node) === 'then')
}

function viewOf(view: StateView): string {
  return view.kind === 'spread'
    ? `${STAND_INS}().spreadState(${STORE}, [${view.keys.map(quote).join(', ')}])`
    : `${STAND_INS}().stateRef(${STORE}, ${quote(view.key)})`
}
