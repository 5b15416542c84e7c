/** Which globals and packages belong to the page. */
import { existsSync, readFileSync } from 'node:fs'
import { createRequire } from 'node:module'
import { join } from 'node:path'
import { ancestorsOf, descendantsOf, functionAround, keyOf, type Node } from '../syntax/ast'
import { bindingOf, referencesIn, type Origin } from '../syntax/scope'
import { isAllowed } from '../syntax/source'
import { accessOn } from '../syntax/usage'

const PAGE_GLOBAL =
  /^(?:window|document|(?:local|session)Storage|history|location|screen|alert|confirm|prompt|open|scrollTo|matchMedia|getComputedStyle|getSelection|DOMParser|XMLSerializer|Image|Audio|inner(?:Width|Height)|devicePixelRatio|requestIdleCallback|(?:HTML\w*)?Element)$/
/** A worker has these two, but only these parts of them agree with the page's. */
const SAME_IN_A_WORKER: Record<string, RegExp | undefined> = {
  location: /^(?:origin|protocol|host|hostname|port)$/,
  navigator:
    /^(?:languages?|userAgent\w*|platform|onLine|hardwareConcurrency|deviceMemory|storage|locks|gpu)$/,
}

/** Packages that keep something of the page: its history, a locale, listeners, timers or a count. */
const PAGE_PACKAGE =
  /^(?:vue|vuex|pinia|nuxt|vue-router|vue-i18n|i18next|mitt|nprogress|sweetalert2|file-saver|@sentry\/.*)$/
const PAGE_EXPORT = /\b(?:uniqueId|debounce|throttle|once|EventEmitter)$/
const READS_PAGE = /document\.(?:cookie|body|querySelector)|\b(?:local|session)Storage\b/
/** The plain functions that a package for Vue may have beside its composables and components. */
const UTILITY = /^(?:[gs]et|date|format|extend|uid|clamp|objectPick|objectOmit|(?:is|to|not)[A-Z]\w*)$/

export const isKnownGlobal = (name: string): boolean =>
  name in globalThis || name === 'arguments' || PAGE_GLOBAL.test(name)

export const isFramework = (from: string): boolean => /^(?:vue|vuex|pinia|pinia-offload)(?:\/|$)/.test(from)

/** `dayjs` for `dayjs/locale/de`. Nothing for a path or an alias such as `@/utils`. */
export const packageOf = (specifier: string): string | undefined =>
  /^(?:@[\w-]+\/)?\w[\w.-]*/.exec(specifier)?.[0]

export const isStyle = (specifier: string): boolean =>
  /\.(?:css|less|s[ac]ss|styl|pcss)$|\/(?:css|styles?)(?:\/|$)/.test(specifier)

/** The global of the page that a use of a name reads: `document` for both `document` and `globalThis.document`. */
export function pageGlobalAt(use: Node): string | undefined {
  if (use.type !== 'Identifier' || bindingOf(use) || isAllowed(use)) return undefined
  const qualified = /^(?:globalThis|self|window)$/.test(use.name) ? accessOn(use) : undefined
  const name = keyOf(qualified) ?? use.name
  const part = keyOf(accessOn(qualified ?? use))
  if (use.name !== 'window' && SAME_IN_A_WORKER[name]?.test(part ?? '')) return undefined
  return use.name === 'window' || PAGE_GLOBAL.test(name) || (name === 'navigator' && part) ? name : undefined
}

/** Whether code tests for the page before this use of it, and so has a way to go on without. */
export function isGuarded(use: Node): boolean {
  const isTest = (node: Node): boolean =>
    node.type === 'UnaryExpression' && node.operator === 'typeof' && !!pageGlobalAt(node.argument)
  const conditions = ancestorsOf(use).flatMap((up) => ('test' in up && up.test ? [up.test] : []))
  const flags = conditions.flatMap(referencesIn).flatMap((name) => bindingOf(name)?.value ?? [])
  const nearby = functionAround(use) ?? ancestorsOf(use).at(-2)!
  return [nearby, ...conditions, ...flags].some((node) => descendantsOf(node).some(isTest))
}

/** Whether an import from outside the app's scripts works only on the page. */
export function needsPage({ from, name }: Origin, importer: string): boolean {
  if (/\.vue$|^#(?:imports|app|build|components)|^virtual:/.test(from) || isStyle(from)) return true
  const id = packageOf(from)
  if (!id || id === 'node') return false
  if (id === 'pinia-offload') return name === 'defineStore'
  if (id === 'vue' && /^(?:(?:shallowR|r)e(?:f|active|adonly)|is[A-Z]\w+)$/.test(name)) return false
  if (PAGE_PACKAGE.test(id) || /^use[A-Z]/.test(name) || PAGE_EXPORT.test(name === 'default' ? from : name))
    return true
  const require = createRequire(importer)
  try {
    const folder = require.resolve.paths(id)!.find((each) => existsSync(join(each, id, 'package.json')))!
    const manifest = JSON.parse(readFileSync(join(folder, id, 'package.json'), 'utf8'))
    if (manifest.peerDependencies?.vue) return !UTILITY.test(name)
    // A large library that mentions the page mostly does so in a corner that it has guarded.
    const entry = readFileSync(require.resolve(from), 'utf8')
    return entry.length < 20_000 && READS_PAGE.test(entry)
  } catch {
    return false
  }
}
