/** `if (this.loading) return` keeps out no call that has waited in the queue until the flag was down again. */
import type { Call, CallEvent, Engine } from '../../store'
import { namesUsedBy } from '../../store/actions/guesses'
import { warnOnce } from './warn'

const GUARD = /\bif\s*\(([^()]*)\)\s*\{?\s*return\b/g

const openCalls = new WeakMap<Engine, Set<Call>>()
/** The last call of the same action that had not ended when one was made. */
const overlapped = new WeakMap<Call, Call>()

/** A flag that the code tests in order to return, and that it also raises and lowers. */
function flagIn(text: string): string | undefined {
  const isSet = (name: string, to: string): boolean =>
    new RegExp(String.raw`\b${name}(?:\.value)?\s*=\s*(?:${to})`).test(text)
  return Array.from(text.matchAll(GUARD), ([, test]) => test.match(/\w+/g) ?? [])
    .flat()
    .find((name) => name !== 'value' && isSet(name, 'true|!0') && isSet(name, 'false|!1'))
}

export function checkGuards(engine: Engine, call: Call, { type }: CallEvent): void {
  const { member } = call
  if (!call.args || member.options.concurrency === 'latest') return
  const open = openCalls.get(engine) ?? openCalls.set(engine, new Set()).get(engine)!
  if (type === 'queued') {
    const last = [...open].filter((other) => other.member.name === member.name).at(-1)
    if (last) overlapped.set(call, last)
    open.add(call)
  } else if (type === 'succeeded' || type === 'failed') {
    open.delete(call)
    overlapped.delete(call)
  } else if (type === 'started' && overlapped.has(call) && !open.has(overlapped.get(call)!)) {
    const { text } = namesUsedBy(member)
    const flag = /\bawait\b/.test(text) && flagIn(text)
    const action = `${member.store}.${member.name}`
    if (flag)
      warnOnce(
        `guard ${action}`,
        `${action} was called again before it had ended, and its test of "${flag}" did not stop that call, which waited its turn. Have the caller test the action's \`pending\` status.`,
      )
  }
}
