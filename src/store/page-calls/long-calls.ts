import type { PageFunction } from '../../protocol/bundled'
import type { Member } from '../types'

const LONG_MS = 150
/** These take long without any work of the app's: they wait for the user, or load Node's HTTP client. */
const NO_WORK = /\b(?:alert|confirm|prompt|print|fetch)\b/

const told = new Set<string>()

/** For development: makes a call that the plugin has moved to the page, and says once if the heavy work went with it. */
export function timePageCall(
  { store, name: member }: Member,
  name: string,
  { why = '', isWrapper }: PageFunction,
  call: () => unknown,
): unknown {
  const start = performance.now()
  const result = call()
  const ms = performance.now() - start
  const id = `${store}.${member} has \`${name}\``
  if ((isWrapper || (ms > LONG_MS && !NO_WORK.test(name + why))) && !told.has(id)) {
    told.add(id)
    const advice = isWrapper
      ? 'and with it the callback that is most of the action. Make that callback an action, and offload it instead.'
      : `which it blocked for ${Math.round(ms)} ms. Move the heavy part to a function that does not need the page. If a setup function makes it from the state, make it in a computed.`
    console.warn(`[pinia-offload] ${id} run on the page, ${advice}${why}`)
  }
  return result
}
