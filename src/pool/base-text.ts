import text from '../worker/base.ts?embed'
import { base } from './base'

/** Lets pools start the built-in worker. A store whose worker the plugin has built never loads this. */
export function provideBase(): void {
  base.text = text
}
