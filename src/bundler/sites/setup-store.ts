import type * as t from '@babel/types'
import { addClasses } from '../analysis/classes'
import { chooseMembers, type Member } from '../analysis/members'
import { Reach } from '../analysis/reach'
import { faults } from '../faults'
import { keyFor, quote, type Code, type Edit } from '../output/code'
import { memberFields } from '../output/members'
import { copyOf, neededIn, STAND_INS, statementFor, substitute } from '../output/reached'
import type { Node } from '../syntax/ast'
import { propertyOf } from '../syntax/values'
import { redirectCalls } from './direct-calls'
import { shapeOf, type SetupShape, type StateView } from './setup-shape'
import { classesField, entry, INLINE, mark, markOptions, offloaded, type Context, type Site } from './site'

const STORE = '__offloadStore'

/** `defineStore(id, () => { ... }, { offload })`. */
export async function setupStoreSite(
  context: Context,
  fn: t.Function,
  options: Node,
  key: string,
): Promise<Site | undefined> {
  const { source, project } = context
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
  const chosen = chooseMembers(reach, shape.members, names)
  const stateNodes = [...shape.state.keys()].flatMap((binding) => binding.declarations)
  const classes = classesField(await addClasses(reach, project, stateNodes))
  const served = ['{ setup: ', setupInWorker(reach, fn, shape, chosen), ', ', classes, '}']
  const redirects = redirectCalls(context, setup, actions, shape.returned)
  return {
    node: fn,
    reach,
    served: entry(key, served),
    edits: (worker) => [
      ...redirects,
      ...markOptions(
        source,
        options,
        mark(worker, key, [classes, worker === INLINE ? ['served: ', served] : '']),
      ),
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
  const copy = ({ group, name, node, value }: Member): Code =>
    group === 'getters'
      ? [`${keyFor(name!)}: () => (`, copyOf(reach, value, edits), ').value']
      : copyOf(reach, node, edits)
  return [
    `(${STORE}) => {`,
    fn.params.slice(0, 1).map((helpers) => `const ${source.textOf(helpers)} = { action: (fn) => fn };`),
    state.map(([{ name }, view]) => `const ${name} = ${viewOf(view)};`),
    neededIn(reach, fn).map((node) => statementFor(reach, node, edits)),
    ['return { ', memberFields(shape.members, chosen, copy), '} }'],
  ]
}

function viewOf(view: StateView): string {
  return view.kind === 'spread'
    ? `${STAND_INS}().spreadState(${STORE}, [${view.keys.map(quote).join(', ')}])`
    : `${STAND_INS}().stateRef(${STORE}, ${quote(view.key)})`
}
