/**
 * A function that goes to a worker as text leaves its imports and constants behind. Most such names fail there, with
 * `MISSING_SCOPE`. This warns of those that would not: a name that is also a global, and one behind `typeof`.
 */
import type { AnyFunction } from '../../protocol/messages'
import { freeNamesIn, type Use } from './free-names'
import { warnOnce } from './warn'

/** Globals that an app means far less often than a helper of the same name. */
const SELDOM_MEANT = /^(escape|unescape|toString|toLocaleString|valueOf)$/

/** What code tests to find out where it runs, and what bundlers test in the code that they add. */
const ENVIRONMENT =
  /^(window|document|self|global|process|require|module|exports|define|navigator|location|\w+Storage|importScripts|postMessage|\w*Worker(GlobalScope)?|(Offscreen|HTML|Shared|FileReader)\w+|Buffer|Deno|Bun|Temporal|(set|clear)Immediate|request\w+(Frame|Callback))$/

/** Their members differ between threads, or are the app's own. */
const OPEN_ENDED = /^(globalThis|self|window|global|document|navigator|process)$/

const PAGE_ONLY = /^(window|document|localStorage|sessionStorage)$/

/** Whether the code takes something from the page where it can, and in a worker goes on without it. */
function isGuardedPageUse({ name, before, after }: Use, uses: Use[]): boolean {
  if (name === 'globalThis') return PAGE_ONLY.test(after[1]) && after[2] === '?.'
  const isGuard = (use: Use): boolean => use.before === 'typeof' && PAGE_ONLY.test(use.name)
  return PAGE_ONLY.test(name) && before !== 'typeof' && uses.some(isGuard)
}

const checked = new WeakSet<AnyFunction>()

function doubtOf({ name, before, after: [next, member] }: Use, uses: Use[]): string | undefined {
  if (!(name in globalThis)) {
    const isHidden =
      before === 'typeof' && !/^(this|arguments|await|new|null|true|false|void|function)$/.test(name)
    return isHidden && !ENVIRONMENT.test(name) && !name.startsWith('__')
      ? `tests \`typeof ${name}\`, which in a worker is always "undefined"`
      : undefined
  }
  const isPassedOn = /^is(Finite|NaN)$/.test(name) && next !== '('
  if ((SELDOM_MEANT.test(name) && member !== 'call') || isPassedOn)
    return `uses "${name}", which in a worker is the global of that name (write \`globalThis.${name}\` if you mean that)`
  if (next !== '.' || OPEN_ENDED.test(name) || member in Object(Reflect.get(globalThis, name)))
    return undefined
  const isTested = (use: Use): boolean =>
    use.name === name &&
    use.after[1] === member &&
    (/^(typeof|!|if\()$/.test(use.before) || /^(\?\.?|&&|\|\||=)$/.test(use.after[2]))
  return uses.some(isTested)
    ? undefined
    : `uses "${name}.${member}", but in a worker "${name}" is the global of that name, which has no such member`
}

/** @param where The call in which `fn` comes to run. */
export function checkOutsideNames(
  fn: AnyFunction,
  where = `The function ${fn.name || 'given to a worker'}`,
): void {
  if (checked.has(fn)) return
  checked.add(fn)
  const uses = freeNamesIn(Function.prototype.toString.call(fn))
  if (uses.some((use) => isGuardedPageUse(use, uses))) {
    warnOnce(
      `${where} page`,
      `${where} uses the page's window, document or storage if it is there. In a worker it never is, so the result may differ. Read the value on the page, and keep it in the state or pass it as an argument.`,
    )
  }
  for (const use of uses) {
    const doubt = doubtOf(use, uses)
    if (!doubt) continue
    warnOnce(
      `${where} ${use.name}`,
      `${where} ${doubt}. The worker gets only the function's own text. If "${use.name}" is an import or a variable of yours, pass it as an argument, or define it inside the function.`,
    )
  }
}
