// Imported dynamically, so that it loads after the first paint, and not at all for a worker module.
import { provideBase } from '../pool/base-text'
import text from '../worker/vuex/index.ts?embed'

export { loadImmer } from '../store/sync/load-immer'

export default function provideText(): string {
  provideBase()
  return text
}
