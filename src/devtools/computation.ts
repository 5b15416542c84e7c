import { inMs } from './preview'

/** One result of an offloaded getter. Its value and error are previews. */
export interface Computation {
  ms: number
  /** Left out for one on the page. */
  worker?: number
  isUnchanged?: boolean
  value: unknown
  error: unknown
}

/** As both panels show it. */
export function describeComputation({ ms, worker, isUnchanged, value, error }: Computation): object {
  return {
    ...(error === undefined ? { value: isUnchanged ? '(as before)' : value } : { error }),
    'computed on': worker === undefined ? 'the page' : `worker ${worker}`,
    time: inMs(ms),
  }
}
