import { createRunner } from './run-call'
import { drain } from './run-stream'
import type { Runtime } from './types'

/** The `run` runtime of a module worker. It has streaming built in, since it may not be allowed to compile text. */
const runtime: Runtime = (host) => createRunner(host, drain)

export default runtime
