import type { Endpoint } from '../protocol/messages'

/**
 * Reports each way in which a worker fails, on the web and in Node.
 *
 * @param listener Returns true if a caller has been told, which keeps the error out of the console.
 */
export function onFault(worker: Endpoint, listener: (why: string, cause?: unknown) => boolean | void): void {
  const unreadable = (): unknown => listener('a message could not be read')
  if (worker.on) {
    worker.on('error', (error: unknown) => listener(String(error), error))
    worker.on('exit', (code: number) => listener(`it exited with code ${code}`))
    worker.on('messageerror', unreadable)
  } else {
    worker.addEventListener!('error', (event: ErrorEvent) => {
      // A script that is missing or blocked gives a bare event.
      if (listener(event.message || 'its script did not load')) event.preventDefault()
    })
    worker.addEventListener!('messageerror', unreadable)
  }
}
