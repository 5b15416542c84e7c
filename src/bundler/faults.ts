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
    `Offloaded code uses \`${name}\`, which belongs to the page and not to a worker. Read it on the main thread, and pass the value as an argument or keep it in the state.`,
  pageGlobalOnLoad: (name: string) =>
    `Offloaded code imports this file, which uses \`${name}\` as it loads, and a worker has no \`${name}\`. Move what the offloaded code needs to a file of its own.`,
  sharedVariable: (name: string) =>
    `\`${name}\` is changed here and used by offloaded code, but each thread has its own copy of it. Keep it in the store's state or pass it as an argument. If it is only a cache, ${ALLOW} its declaration.`,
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
