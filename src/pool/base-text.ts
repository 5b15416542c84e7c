import text from '../worker/base.ts?embed'
import { base } from './base'

/** Lets pools start the built-in worker. The folder's index leaves it out, so that a pool can ship without the text. */
export function provideBase(): void {
  base.text = text
}
