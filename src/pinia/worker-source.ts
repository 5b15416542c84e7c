// Imported dynamically, so that it loads after the first paint, and not at all for a worker module.
import { provideBase } from '../pool'

provideBase()

export { default } from '../worker/pinia/index.ts?embed'
