import { notServed } from '../../errors/core'
import { createRunner, type UserFunction } from './call'
import { drain } from './stream'
import type { Runtime } from '../types'

/** The `run` runtime of a module worker, which finds each function among those that it serves. */
const runtime: Runtime = (host) =>
  createRunner(
    host,
    (key) => {
      const fn = host.served?.[key]
      if (typeof fn !== 'function') throw notServed()
      return fn as UserFunction
    },
    drain,
  )

export default runtime
