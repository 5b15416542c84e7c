/** The module that holds what a file's offloaded code reaches, from whichever files. */
import type { ServedClass } from '../analysis/classes'
import { isWhole, OWN_STORE, unitOfMember } from '../analysis/members'
import { surroundingsOf } from '../analysis/packages'
import type { Member, Store } from '../analysis/stores'
import { reach, reaches, type Analysis, type Unit } from '../analysis/unit'
import { rootsOf, type Site } from '../sites/site'
import type { Binding } from '../syntax/scope'
import { sourceOf } from '../syntax/source'
import { keyFor, quote, record, SCOPE, standIn, type Code } from './code'
import { copyOf, declarations } from './declarations'
import type { Names } from './names'
import { settingsOf, storeLabel } from './uses'

/** The `actions`, `getters` and `mutations` of a served store. */
function functionsOf(analysis: Analysis, members: Member[], isSetup: boolean): Code {
  const field = (member: Member): Code => {
    const { name, group, binding } = member
    const code = binding ? analysis.names.of(binding) : copyOf(unitOfMember(analysis, member))
    if (isWhole(member)) return code
    if (name === undefined) return ['...', code]
    return [keyFor(name), ': ', isSetup && group === 'getters' ? ['() => (', code, ').value'] : code]
  }
  const groups = new Set(members.map(({ group }) => group))
  const fields = (group: string): Code =>
    members.flatMap((each) => (each.group === group ? [field(each), ', '] : []))
  return record([...groups].map((group) => [group, ['{ ', fields(group), '}']]))
}

/** The function that makes a site's code for one call. */
function scopedCode(site: Site, units: Unit[], isInline: boolean): Code {
  const { analysis, modules } = site
  const { names } = analysis
  const taken = new Set(units.flatMap(({ members }) => [...members]))
  const served = ({ members, setup }: Pick<Store, 'members' | 'setup'>): Code =>
    functionsOf(
      analysis,
      members.filter((member) => taken.has(member)),
      !!setup,
    )
  const stores = new Map(units.flatMap((unit) => [...unit.stores]))
  return [
    `${standIn('perCall')}((${OWN_STORE}, ${SCOPE}) => {`,
    (isInline ? [] : settingsOf(site)).map(
      ({ id, binding, label }) =>
        `${standIn('applySettings')}(${quote(id)}, ${names.of(binding)}, ${SCOPE}.data[${quote(label)}]);`,
    ),
    [...stores.keys()].map((store) => [
      `const ${names.of(store, 'store')} = ${standIn('once')}(() => `,
      [`${SCOPE}.store(${quote(storeLabel(names, store))}, { setup: () => (`, served(store), ') }));'],
    ]),
    declarations(
      names,
      units.filter(({ isScoped }) => isScoped),
    ),
    ['return ', record(modules.map((module) => [module.key, served(module)])), '})'],
  ]
}

/**
 * @param isInline Whether it is for the page's own thread. It then imports what it can, so that mocks hold, and
 * does not set up again what the page has.
 */
export function workerModule(names: Names, sites: Site[], isInline: boolean): Code {
  const isImported = (unit: Unit): boolean =>
    isInline &&
    !!unit.binding &&
    !!names.originOf(unit.binding) &&
    !reaches(
      unit,
      ({ data, keys, callsPage, isReactive }) => data.size || keys.length || callsPage || isReactive,
    )
  const all: Unit[] = []
  const effects = new Set<string>()
  const entries = sites.map((site, index): Code => {
    const roots = isInline ? rootsOf({ ...site, classes: [] }) : rootsOf(site)
    const around = isInline ? { units: [], imports: [] } : surroundingsOf(site.analysis, roots)
    const reached = [...reach([...around.units, ...roots], (unit) => !isImported(unit)).keys()].filter(
      (unit) => !isInline || !unit.setsUpPackage,
    )
    const units = reached.filter((unit) => !isImported(unit))
    all.push(...reached)
    for (const node of around.imports)
      effects.add(`import ${quote(names.specifier(node.source.value, sourceOf(node)))};`)
    if (site.fn)
      return isInline ? '' : [`__offloadServed[${quote(site.modules[0].key)}] = `, copyOf(site.fn), ';']
    const isHere = ({ binding }: ServedClass): boolean =>
      !isInline || units.some((unit) => binding && unit.binding === binding)
    const classes = record(
      site.classes
        .filter(isHere)
        .map(({ name, binding, unit }) => [name, binding ? names.of(binding) : copyOf(unit)]),
    )
    return [
      [`const __offloadSite${index} = `, scopedCode(site, units, isInline), ';'],
      site.modules.map(({ key }) => [
        `__offloadServed[${quote(key)}] = { classes: ${standIn('classes')}(`,
        classes,
        `), setup: (store, scope) => __offloadSite${index}(store, scope)[${quote(key)}] };`,
      ]),
    ]
  })
  const imports = new Set<Binding>(
    all.flatMap((unit) => (isImported(unit) ? unit.binding! : [...unit.imports])),
  )
  return [
    isInline ? '' : `import { serve as __offloadServe } from 'pinia-offload/worker';`,
    [...imports].map((binding) => names.importOf(binding)),
    [...effects],
    declarations(
      names,
      all.filter((unit) => !unit.isScoped && !imports.has(unit.binding!)),
    ),
    'const __offloadServed = {};',
    entries,
    isInline ? '\nexport default __offloadServed;' : '\n__offloadServe(__offloadServed);',
  ]
}
