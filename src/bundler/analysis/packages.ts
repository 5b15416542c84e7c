/** Finds how the app sets a package up, in whichever file, so that a worker can do the same. */
import type * as t from '@babel/types'
import { faults, type Fault } from '../faults'
import { isStyle, packageOf } from '../project/platform'
import { ancestorsOf, calleeName, isCall, keyOf, type Node } from '../syntax/ast'
import { bindingOf, referencesIn, type Binding } from '../syntax/scope'
import { isAllowed, sourceOf, type Source } from '../syntax/source'
import { accessOn, chainFrom, deferredBy, isAssigned, isDiscarded, returnerOf } from '../syntax/usage'
import { faultsOf, reach, works, type Analysis, type Unit } from './unit'

const CONFIGURES =
  /^(?:(?:set|add|extend|register|config|configure|enable|init|locale|mixin|updateLocale)(?![a-z])|use$)/
/** Those that can hardly mean anything else, and so count inside a function too. */
const CONFIGURES_FOR_CERTAIN = /^(?:set|use|extend|config|configure|locale|setLocale|setDefault\w*)$/

/** Settings that apps change as they run. The page reads them for each call, as `stand-ins.ts` says. */
export const SETTINGS: Record<string, RegExp | undefined> = {
  dayjs: /^locale$/,
  moment: /^locale$/,
  'moment-timezone': /^(?:locale|tz)$/,
  'decimal.js': /^(?:set|config|precision|rounding)$/,
  'bignumber.js': /^(?:set|config)$/,
  'big.js': /^(?:DP|RM|NE|PE)$/,
}

export interface SetUp {
  statements: Unit[]
  /** Imports such as `dayjs/locale/de`. */
  imports: t.ImportDeclaration[]
  /** The set-up that a worker cannot repeat. */
  why?: Fault
}

const effectImportsOf = ({ program }: Source): t.ImportDeclaration[] =>
  program.body
    .filter((node) => node.type === 'ImportDeclaration')
    .filter((node) => node.end! - node.start! < node.source.value.length + 12 && !isStyle(node.source.value))

function setsUp(use: Node, id: string): boolean {
  const end = chainFrom(use).at(-1)!
  const isLate = deferredBy(end, ancestorsOf(end).at(-1)!)
  if (isAllowed(use)) return false
  if (isAssigned(end)) return true
  // `set(row, 'a.b', 1)` changes its argument, and `dayjs().add(1)` a value.
  const isForEffect =
    isDiscarded(end) || (!!returnerOf(end) && /^set(?:Locale|Default)/.test(calleeName(end)))
  if (!isCall(end) || !isForEffect || chainFrom(use).filter(isCall).length > 1) return false
  if (/^(?:set|extend)$/.test(calleeName(end)) && end.arguments.length > 1 && id !== 'dayjs') return false
  return (isLate ? CONFIGURES_FOR_CERTAIN : CONFIGURES).test(calleeName(end))
}

const known = new WeakMap<Analysis, Map<string, SetUp>>()

export function setUpOf(analysis: Analysis, { origin }: Binding): SetUp {
  const { project } = analysis
  const id = packageOf(origin!.from)
  const all = known.get(analysis) ?? new Map<string, SetUp>()
  const setUp: SetUp = all.get(id!) ?? { statements: [], imports: [] }
  if (!id || all.has(id) || id === 'node' || id === 'vue') return setUp
  known.set(analysis, all.set(id, setUp))

  const mayConfigure =
    /^import ['"]|\.(?:defaults|interceptors|prototype)\b|^\s*[\w$.]+ =[^=]|(?:^|=>|[{;)])\s*[\w$.]*\b(?:set|add|extend|register|config|enable|init|locale|mixin|update|use\b)\w*\(/m
  for (const source of project.search((text) => text.includes(id) && mayConfigure.test(text))) {
    setUp.imports.push(...effectImportsOf(source).filter((node) => packageOf(node.source.value) === id))
    const named = project.importsOf(source).filter((each) => `${each.origin!.from} ${each.name}`.includes(id))
    const bindings = named.filter((each) => packageOf(project.trace(each)?.origin?.from ?? '') === id)
    for (const use of bindings.flatMap(({ references }) => references).filter((each) => setsUp(each, id))) {
      const around = ancestorsOf(use)
      const isLate = deferredBy(use, source.program)
      const statement = isLate ? around.find(({ type }) => type === 'ExpressionStatement') : around.at(-2)!
      // A plugin is added once, whenever that is. Any other late change depends on when it is made.
      const isPlugin = /^(?:extend|use)$/.test(keyOf(accessOn(use)) ?? '')
      const unit = statement && (!isLate || isPlugin) ? analysis.unitOf(statement, false) : undefined
      if (unit && faultsOf([unit]).length === 0)
        setUp.statements.push(Object.assign(unit, { setsUpPackage: true }))
      else if (!analysis.hasScope || !SETTINGS[id]?.test(keyOf(accessOn(use)) ?? ''))
        setUp.why ??= { node: use, message: faults.setUp(id) }
    }
  }
  return setUp
}

/** The statements of a file that add to the language's own objects, as a polyfill does. */
const patchesIn = ({ program }: Source): Node[] =>
  program.body.filter(
    (statement) =>
      !statement.type.endsWith('Declaration') &&
      referencesIn(statement).some((use) => {
        const [end, isGlobal] = [
          chainFrom(use).at(-1)!,
          !bindingOf(use) && /^(?:[A-Z]|globalThis$)/.test(use.name),
        ]
        const isPatch = (isAssigned(end) && end !== use) || (keyOf(end) === 'prototype' && end !== use)
        return isGlobal && use.name in globalThis && isPatch && !deferredBy(use, program)
      }),
  )

/** What a worker has to load or run before some units, although they do not name it. */
export function surroundingsOf(
  analysis: Analysis,
  starts: Unit[],
): { units: Unit[]; imports: t.ImportDeclaration[] } {
  const { project } = analysis
  const reached = [...reach(starts).keys()]
  const sources = new Set(reached.map(({ node }) => sourceOf(node)))
  const imports = reached.flatMap((unit) =>
    [...unit.imports].flatMap((each) => setUpOf(analysis, each).imports),
  )
  for (const source of sources) {
    for (const node of effectImportsOf(source)) {
      const other = project.load(node.source.value, source)
      if (other) sources.add(other)
      else if (/polyfill|shim|core-js|reflect-metadata/.test(node.source.value)) imports.push(node)
    }
  }
  const patching = project.search((text) =>
    /\b(?:Array|String|Number|Date|BigInt|Map|Set)\.prototype(?:\.\w+ =[^=]|,)/.test(text),
  )
  const patches = [...sources, ...patching].flatMap(patchesIn).map((node) => analysis.unitOf(node, false))
  return { units: patches.filter(works), imports }
}
