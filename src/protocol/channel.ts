import type { Endpoint } from './messages'

/** A module of Node, or `undefined` elsewhere. An `import` would make browser bundlers warn. */
export function nodeModule<Module>(name: string): Module | undefined {
  return globalThis.process?.getBuiltinModule?.(name) as Module | undefined
}

/** Passes the data of each message to `listener`, on the web and in Node. */
export function listen<Data>(endpoint: Endpoint, listener: (data: Data) => void): void {
  if (endpoint.on) endpoint.on('message', listener)
  else endpoint.addEventListener!('message', (event: MessageEvent) => listener(event.data))
  endpoint.start?.()
}
