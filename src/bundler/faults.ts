import type { Node } from './syntax/ast'
import type { Source } from './syntax/source'

/** Something that cannot work in a worker, and where it is. */
export interface Fault {
  source: Source
  node: Node
  message: string
}

const ALLOW = 'put the comment `// @offload-allow` above'

/** The catalogue of build errors. Each says what is wrong, and the fix. */
export const faults = {
  pageGlobal: (name: string) =>
    `Offloaded code uses \`${name}\`, which belongs to the page and not to a worker. Read it on the main thread, and pass the value as an argument or keep it in the state. If the code is meant to go without it in a worker, ${ALLOW} this line.`,
  pageGlobalOnLoad: (name: string) =>
    `Offloaded code imports this file, which uses \`${name}\` as it loads, and a worker has no \`${name}\`. Move what the offloaded code needs to a file of its own.`,
  sharedVariable: (name: string) =>
    `\`${name}\` is changed here and used by offloaded code, but each thread has its own copy of it. Keep it in the store's state or pass it as an argument. If it is only a cache, ${ALLOW} its declaration.`,
  changedElsewhere: (name: string, store: string) =>
    `\`${name}\` is changed here, but the code that ${store} offloads has its own copy of it, which would not change. Keep the value in the store's state or pass it as an argument, or make this change at the top level of a file that the offloaded code imports \`${name}\` from. If the worker does not need it, ${ALLOW} this line.`,
  exposedObject: (name: string) =>
    `Offloaded code uses \`${name}\`, a plain object that the store returns. It is not state, so a worker would not see what components change in it. Make it \`reactive()\`, or mark it as a constant with \`Object.freeze\` or \`as const\`.`,
  comparedObject: (name: string) =>
    `Offloaded code compares a value with the object \`${name}\`, but a worker has its own copy of that object, which nothing in the state or the arguments is identical to. Compare an id or another field. If neither is compared here, ${ALLOW} this line.`,
  counter: (name: string) =>
    `Offloaded code calls \`${name}()\`, which counts from the start again in each worker. Use \`crypto.randomUUID()\`, or a counter in the store's state.`,
  composable: (name: string) =>
    `Offloaded code calls \`${name}()\`, but a worker has no app or component. Call it on the main thread, and pass the values as arguments. If it needs neither, ${ALLOW} this line.`,
  computedElsewhere: () =>
    `Offloaded code makes this computed, which would never update, since the state is not reactive in a worker. Use a plain function, or move it into the store's file.`,
  hiddenClass: (name: string) =>
    `Offloaded code tests for the class \`${name}\`, which a worker recognises only if both threads can import it. Export it.`,
  mixedPools: () =>
    `This action's pool has a worker module of its own, and other actions of the store have none. Give them all that pool, or remove its \`worker\` option.`,
  unstableValue: (call: string) =>
    `Offloaded code uses a value made with \`${call}\`, which would come out differently in each worker. Keep it in the store's state or pass it as an argument. If that does no harm, ${ALLOW} this line.`,
  otherStore: (name: string) =>
    `Offloaded code uses a store through \`${name}\`, but a worker has only the state of the action's own store. Read it in an ordinary action, and pass the values as arguments.`,
  mainThreadValue: (name: string, call: string) =>
    `Offloaded code uses \`${name}\`, which comes from \`${call}()\` and lives on the main thread. Pass its value as an argument, or make it state that the store returns.`,
  notReturned: (name: string) =>
    `Offloaded code uses \`${name}\`, which the store does not return as it is, so it is not part of the state that a worker gets. Add \`${name}\` to the returned object.`,
  readDuringSetup: (name: string, state: string) =>
    `Offloaded code uses \`${name}\`, which is read from \`${state}\` once, as the store is set up. A worker would read it again on each call. Make \`${name}\` a computed, or a ref that the store returns.`,
  captured: (name: string) =>
    `Offloaded code uses \`${name}\` of the function around it, which a worker cannot see. Pass it as an argument.`,
  watcher: (name: string) =>
    `Offloaded code calls \`${name}()\`, but the state is not reactive in a worker. Call it in the store's setup or in an ordinary action.`,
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
    `\`${name}\` is offloaded, but the store returns no function of that name that the plugin can see. Check the spelling, and define it in the setup function or import it.`,
}

/** One error for all faults, each as `file:line:column`, its message and the line of code. */
export function buildError(found: Fault[]): Error {
  const reports = found.map(({ source, node, message }) => {
    const { line, column } = node.loc!.start
    const code = source.text.split('\n')[line - 1].trim()
    return `${source.path}:${line}:${column + 1}: ${message}\n  ${line} | ${code}`
  })
  const error = new Error([...new Set(reports)].join('\n\n'))
  // The plugin's own frames would only bury the user's line.
  error.stack = error.message
  return error
}
