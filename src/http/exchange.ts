import {
  badStatus,
  invalidJson,
  labelOf,
  networkFailed,
  transformLacksName,
  transformTooSlow,
} from './errors'
import { OffloadError } from '../errors/offload-error'
import { onAbort, startTimer, type Lease, type RuntimeSource, type Thread } from '../pool'
import source from '../worker/http/index.ts?embed'
import { loadBody } from './body'
import type { Decoded, Incoming, Outgoing, ProgressMessage, Undecoded } from '../protocol/http'
import type { HttpConfig, HttpResponse } from './types'
import type { Workers } from './workers'

const RUNTIME: RuntimeSource = { name: 'http', source }

/** Stops a transform of a request with no `timeout`. One that loops would hold a worker and a slot for good. */
const TRANSFORM_LIMIT_MS = 30_000

/** One request, from when it is checked until it settles. */
export interface Call {
  config: HttpConfig
  outgoing: Outgoing
  /** Aborts when the request is given up for any reason. */
  signal: AbortSignal
  /** Gives it up, and rejects the caller's promise with `reason`. */
  fail(reason: unknown): void
}

/** Sends a request, judges its reply, and runs its transform. */
export async function exchange(workers: Workers, call: Call): Promise<HttpResponse> {
  const { config, outgoing } = call
  const label = labelOf(outgoing.method, outgoing.url)
  const [incoming, thread] = await workers.shared((lease) => send(lease, call))
  if ('networkError' in incoming) throw networkFailed(label, config, new TypeError(incoming.networkError))
  call.signal.throwIfAborted()

  const { status, statusText, headers } = incoming
  const { validateStatus, transform } = config
  const accepted = validateStatus ? validateStatus(status) : status < 400
  let decoded: Decoded = incoming
  if (transform) {
    decoded = await workers.alone(call.signal, thread, (lease) =>
      decode(lease, call, label, {
        bytes: incoming.data as ArrayBuffer,
        contentType: headers['content-type'],
        responseType: outgoing.responseType,
        // An error's body has another shape than the one that the transform was written for.
        transform: accepted ? lease.thread.code(transform) : undefined,
      }),
    )
  }

  const response = { data: decoded.data, status, statusText, headers }
  if (!accepted) throw badStatus(label, config, response)
  if (decoded.jsonError) throw invalidJson(label, config, response, decoded.jsonError)
  return response
}

async function send(lease: Lease, { config, outgoing, signal, fail }: Call): Promise<[Incoming, Thread]> {
  const transfer = await loadBody(outgoing.body)
  signal.throwIfAborted()

  function onEvent([direction, progress]: ProgressMessage): void {
    const listener = direction === 'upload' ? config.onUploadProgress : config.onDownloadProgress
    try {
      if (!signal.aborted) listener?.(progress)
    } catch (error) {
      fail(error)
    }
  }

  // Not the pool's own cancelling, which ends a worker that is slow to answer: it may be parsing for a neighbour.
  const unwatch = onAbort(signal, () => lease.thread.notify(RUNTIME, 'cancel', outgoing.id))
  try {
    return [await lease.call<Incoming>(RUNTIME, 'send', outgoing, { transfer, onEvent }), lease.thread]
  } finally {
    unwatch()
  }
}

async function decode(lease: Lease, call: Call, label: string, undecoded: Undecoded): Promise<Decoded> {
  const giveUp = (): void => call.fail(transformTooSlow(label, TRANSFORM_LIMIT_MS))
  const timer = call.config.timeout ? undefined : startTimer(giveUp, TRANSFORM_LIMIT_MS)
  try {
    return await lease.call(RUNTIME, 'decode', undecoded, {
      transfer: [undecoded.bytes],
      signal: call.signal,
    })
  } catch (error) {
    throw error instanceof OffloadError && error.code === 'MISSING_SCOPE' ? transformLacksName(error) : error
  } finally {
    clearTimeout(timer)
  }
}
