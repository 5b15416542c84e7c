import type { PageFunction } from '../../protocol/bundled'
import type { Member } from '../types'

const LONG_MS = 150
/** These take long without any work of the app's: they wait for the user, or load Node's HTTP client. */
const NO_WORK = /\b(?:alert|confirm|prompt|print|fetch)\b/

const told = new Set<string>()

/** For development: makes a call that the plugin has moved to the page, and says once if the heavy work went with it. */
export function timePageCall(
  member: Member,
  name: string,
  { why }: PageFunction,
  call: () => unknown,
): unknown {
  const start = performance.now()
  const result = call()
  const ms = performance.now() - start
  const id = `${member.store}.${member.name} has \`${name}\``
  if (ms > LONG_MS && !NO_WORK.test(name + why) && !told.has(id)) {
    told.add(id)
    console.warn(
      `[pinia-offload] ${id} run on the page, which it blocked for ${Math.round(ms)} ms. Move the heavy part to a function that does not need the page. If a setup function makes it from the state, make it in a computed.${why ?? ''}`,
    )
  }
  return result
}
