/** The page's side of a store: what each offloaded member uses, as `Uses` in protocol/bundled.ts describes it. */
import { SETTINGS } from '../analysis/packages'
import type { Store } from '../analysis/stores'
import { reach, type Unit } from '../analysis/unit'
import { rootsOf, type Module, type Site } from '../sites/site'
import { calleeName, descendantsOf, isFunction } from '../syntax/ast'
import { vueCallOf } from '../syntax/values'
import type { Binding } from '../syntax/scope'
import { quote, record, standIn, type Code } from './code'
import type { Names } from './names'

export const storeLabel = (names: Names, store: Store): string =>
  names.label(names.of(store, 'store'), `${calleeName(store.opener)}()`)

/** The packages in use whose settings the worker takes from the page. */
export function settingsOf(site: Site): { id: string; binding: Binding; label: string }[] {
  const imports = [...reach(rootsOf(site)).keys()].flatMap((unit) => [...unit.imports])
  const isMain = ({ origin }: Binding): boolean =>
    origin!.from in SETTINGS && /^(?:default|Decimal|BigNumber|Big)$/.test(origin!.name)
  const byId = new Map(
    (site.fn ? [] : imports).filter(isMain).map((binding) => [binding.origin!.from, binding]),
  )
  return [...byId].map(([id, binding]) => ({ id, binding, label: `the settings of ${id}` }))
}

const STARTS_WORK = /^(?:fetch|setTimeout|setInterval|queueMicrotask|then|catch|finally)$/

/** The page has no text of a setup store's actions, or of helpers, to guess this from. */
const startsWork = ({ analysis }: Site, { node, isScoped }: Unit): boolean =>
  isScoped &&
  descendantsOf(node).some((each) =>
    isFunction(each) ? each.async && !analysis.entries.has(each) : STARTS_WORK.test(calleeName(each)),
  )

function usesOf(site: Site, root: Unit): Code {
  const { names } = site.analysis
  const own = [...reach([root]).keys()]
  // These declarations run at the start of each call, whichever member needs them.
  const isEager = ({ isScoped, binding, node }: Unit): boolean =>
    isScoped &&
    !!binding &&
    !isFunction(binding.value) &&
    vueCallOf(binding.value) !== 'computed' &&
    node.type !== 'ObjectMethod'
  const units = [...reach([root, ...[...reach(rootsOf(site)).keys()].filter(isEager)]).keys()]
  const data = new Map(units.flatMap((unit) => [...unit.data]))
  for (const [store, opener] of new Map(units.flatMap((unit) => [...unit.stores]))) {
    const keys = new Set(
      units.flatMap((unit) => unit.keys.flatMap(([owner, key]) => (owner === store ? [key] : []))),
    )
    const list = keys.has(undefined) ? '' : `, keys: [${[...keys].map((key) => quote(key!)).join(', ')}]`
    const served = store.members.filter(
      (member) => member.name && units.some(({ members }) => members.has(member)),
    )
    data.set(storeLabel(names, store), [
      '{ get: () => ',
      opener,
      `${list}, served: [${served.map(({ name }) => quote(name!))}] }`,
    ])
  }
  for (const { id, binding, label } of settingsOf(site)) {
    data.set(label, `{ get: () => ${standIn('readSettings')}(${quote(id)}, ${names.of(binding)}) }`)
  }
  const page = new Map(own.flatMap((unit) => [...unit.page]))
  return [
    '{ data: ',
    record(data),
    ', page: ',
    record(page),
    `, isReactive: ${own.some(({ isReactive }) => isReactive)}`,
    own.some((unit) => startsWork(site, unit)) ? ', startsWork: true }' : ' }',
  ]
}

/** A function from a member's name to its `Uses`. Its `this` is the store. */
export function usesFunction(site: Site, { roots }: Module): Code {
  const cases = [...roots].map(([name, root]) => [
    `if (_ === ${quote(name)}) return `,
    usesOf(site, root),
    '; ',
  ])
  return ['function (_) { ', cases, '}']
}
