import { basename } from 'node:path'
import type { Node } from './syntax/ast'
import { sourceOf, textOf } from './syntax/source'

/** Something that cannot work in a worker, and where it is. */
export interface Fault {
  node: Node
  message: string
  /** The uses that lead there from the offloaded member. */
  trail?: Node[]
  /** Why the code that is used there cannot run in a worker. */
  cause?: Fault
}

const ALLOW = 'put the comment `// @offload-allow` above'

const at = (node: Node): string => `${basename(sourceOf(node).path)}:${node.loc!.start.line}`
const short = (node: Node): string =>
  `\`${textOf(node)
    .replace(/\s+/g, ' ')
    .replace(/(.{57}).{4,}/, '$1...')}\``
const wayTo = ({ trail = [], node, cause }: Fault): Node[] => [...trail, node, ...(cause ? wayTo(cause) : [])]
const rootOf = (fault: Fault): Fault => (fault.cause ? rootOf(fault.cause) : fault)
export const because = (why?: Fault): string =>
  why
    ? ` The cause is at ${[...new Set(wayTo(why).map(at))].join(' > ')}: ${rootOf(why).message.split(/(?<=[\w`)]\.) (?=[A-Z])/)[0]}`
    : ''

/** The catalogue of build errors. Each says what is wrong, and the fix. */
export const faults = {
  neededAtOnce: (node: Node, why?: Fault) =>
    `Offloaded code needs ${short(node)} at once, but that has to run on the page. Get the value first, with \`await\` and outside any loop or callback, or pass it as an argument. For a getter, keep it in the state or in a getter that is not offloaded. If a setup function makes it from the state, make it in a computed. If a package or a global does work in a worker, ${ALLOW} the line that uses it.${because(why)}`,
  noPage: (node: Node, why?: Fault) =>
    `Offloaded code uses ${short(node)}, which belongs to the page. Only a store's functions can ask the page, so read it there and pass the value as an argument. If it does work in a worker, ${ALLOW} this line.${because(why)}`,
  localOnPage: (name: string, call: Node) =>
    `Offloaded code hands ${short(call)} a callback that calls or changes \`${name}\`, but the callback runs on the page and \`${name}\` is in the worker. Await the call and use its result, or move it to an action of its own and name that as 'main' in \`offload\`.`,
  waitOnPage: (node: Node) =>
    `Offloaded code has ${short(node)}, which runs on the page, and cannot wait for the worker in one of its branches. Write the test as an \`if\`.`,
  changed: (name: string, change: Node) =>
    `\`${name}\` is changed at ${at(change)}, but this code would use a worker's own copy of it. Pass its value as an argument. If it is only a cache, ${ALLOW} its declaration.`,
  changedInState: (name: string) =>
    `\`${name}\` has changed on the page, but it holds functions, so a worker has its own copy. Keep what changes in a table with no functions, or use it in an action that \`offload\` names as 'main'.`,
  splitWeakMap: (name: string, use: Node) =>
    `The page can use the WeakMap \`${name}\` at ${at(use)}, but a worker has its own. Keep the values in the objects themselves, or in a Map by id. If the threads need not agree, ${ALLOW} its declaration.`,
  unrepeatable: (name: string, part: Node) =>
    `\`${name}\` is made with ${short(part)}, which would come out differently in a worker. Pass its value as an argument. If that does no harm, ${ALLOW} its declaration.`,
  comparedObject: (node: Node) =>
    `Offloaded code compares a value with ${short(node)}, but that holds functions, so a worker has its own copy, which nothing in the state or the arguments is identical to. Compare an id or another field. If neither is compared here, ${ALLOW} this line.`,
  setUp: (name: string) =>
    `The app sets '${name}' up here in a way that a worker cannot repeat. If the worker does not need it, ${ALLOW} this line.`,
  leftOut: (name = 'A member of this class', why: Fault) =>
    `\`${name}\` cannot run in a worker. Call it in an action that \`offload\` names as 'main'.${because(why)}`,
  captured: (name: string) =>
    `Offloaded code uses \`${name}\` of the function around it, which a worker cannot see. Pass it as an argument.`,
  watcher: (name: string) =>
    `Offloaded code calls \`${name}()\`, but a watcher would end with the call. Call it in the store's setup or in an ordinary action.`,
  leftTimer: () =>
    `This timer would fire after the offloaded call has ended, and what it writes would be lost. Set it in an action that \`offload\` names as 'main'. If the call outlasts it, ${ALLOW} this line.`,
  storedResolver: () =>
    `This keeps a promise's \`resolve\` for other code to call, but the page cannot call a function of a worker. Make the promise in an action that \`offload\` names as 'main'. If only offloaded code calls it, ${ALLOW} this line.`,
  mixedPools: () =>
    `This action's pool has a worker module of its own, and other actions of the store have none. Give them all that pool, or remove its \`worker\` option.`,
  notAwaited: (name: string) =>
    `\`${name}\` is offloaded, so this call returns a promise and its changes come later. Write \`await ${name}(...)\`, or \`void ${name}(...)\` to go on without waiting.`,
  startsWork: (name: string, action: string) =>
    `\`${name}\` calls \`${action}\`, which is offloaded, so its changes come after the code that follows this call. Make \`${name}\` async and await both calls, or write \`void ${name}(...)\` to go on without waiting.`,
  piniaDefineStore: () =>
    `Pinia's own defineStore ignores \`offload\`, so these actions would run on the main thread. Import defineStore from 'pinia-offload'.`,
  hiddenOffload: () =>
    `The plugin cannot tell which actions this offloads. Write \`offload\` as an object literal with plain keys, in this file.`,
  hiddenSetup: () =>
    `The plugin cannot see this store's setup function. Define it in the file that calls defineStore.`,
  hiddenReturn: () =>
    `The plugin cannot tell what this store returns. End the setup function with its only \`return\`, of an object literal.`,
  hiddenAction: (name: string) =>
    `\`${name}\` is offloaded, but the store returns no function or computed of that name that the plugin can see. Check the spelling, and define it in the setup function or import it.`,
}

/** One error for all causes, each at the last line of `path` that leads to it, with the way from there. */
export function buildError(path: string, found: Fault[]): Error {
  const reports = new Map<string, string>()
  for (const { node, message, trail = [] } of found) {
    const steps = [...trail, node]
    const way = steps.slice(
      Math.max(
        0,
        steps.findLastIndex((step) => sourceOf(step).path === path),
      ),
    )
    const { line, column } = way[0].loc!.start
    const { path: file, text } = sourceOf(way[0])
    const chain = way.length > 1 ? `\n  through ${[...new Set(way.map(at))].join(' > ')}` : ''
    const code = text.split('\n')[line - 1].trim()
    if (!reports.has(message))
      reports.set(message, `${file}:${line}:${column + 1}: ${message}\n  ${line} | ${code}${chain}`)
  }
  const error = new Error([...reports.values()].join('\n\n'))
  // The plugin's own frames would only bury the user's line.
  error.stack = error.message
  return error
}
