/**
 * Warns of code that goes on to use state which a call that it has not awaited then changes. While a call is pending,
 * the first accesses to reactive data are noted with their stacks. Its commit shows which of them it changes, and the
 * stack of such an access shows whether the caller made it, further down than the call.
 */
import { startTimer } from '../../pool'
import { makeReaderProbe } from '../../reactivity/batch'
import type { Call, CallEvent, PendingCommit } from '../../store'
import { listenToAccesses } from './accesses'
import { changedAmong, nameOf, peekAll, type Place } from './places'
import { captureStack, describeFrame, framesOf, type Frame } from './stack'
import { hasWarned, warnOnce } from './warn'

/** These keep the cost of a call the same at any size of the state. */
const MAX_CALLS = 10
const MAX_ACCESSES = 500
const MAX_SKIPPED = 20_000
const MAX_STACKS_READ = 30

/** The function of Pinia or Vuex through which the app calls an action. */
const ENTRY = /^(wrappedAction|dispatch)$/
const LIBRARY = /^node:|node_modules/

interface Access extends Place {
  isWrite: boolean
  stack: Error
  isInSameTask: boolean
}

interface Followed {
  stack: Error
  effect: unknown
  isInSameTask: boolean
  isListening: boolean
  accesses: Access[]
  /** How many accesses of other effects it has heard. */
  skipped: number
  /** The commit that is being written, and what each access would have found before it. */
  writing?: { commit: PendingCommit; before: unknown[][] }
}

const followed = new Map<Call, Followed>()

const topicOf = ({ member }: Call): string => `await ${member.store}.${member.name}`

function noteAccess(target: object, key: PropertyKey, isWrite: boolean): void {
  if (typeof key === 'string' && key.startsWith('__v_')) return
  const effect = makeReaderProbe()()
  let stack: Error | undefined
  for (const call of followed.values()) {
    if (!call.isListening) continue
    // A render or a deep watcher is not the caller, and must not be slowed for long.
    if (effect && effect !== call.effect) {
      call.isListening = ++call.skipped < MAX_SKIPPED
      continue
    }
    const access = {
      target,
      key,
      isWrite,
      stack: (stack ??= captureStack()),
      isInSameTask: call.isInSameTask,
    }
    call.isListening = call.accesses.push(access) < MAX_ACCESSES
  }
  updateListener()
}

function updateListener(): void {
  for (const { isListening } of followed.values()) if (isListening) return listenToAccesses(noteAccess)
  listenToAccesses(undefined)
}

/** The frame in which one of `callers` made the access, after its call. */
function callerOf({ stack, isInSameTask }: Access, callers: Frame[]): Frame | undefined {
  return framesOf(stack).find(({ name, file, line, column }) =>
    callers.some(
      (caller) =>
        caller.name === name &&
        caller.file === file &&
        (line - caller.line || column - caller.column) > 0 &&
        // Later on, it may be any other anonymous function of the file.
        (name || isInSameTask),
    ),
  )
}

function check(call: Call, following: Followed): void {
  const { commit, before } = following.writing!
  following.writing = undefined
  const changed = changedAmong(following.accesses, before, commit)
  if (!changed.length) return
  const frames = framesOf(following.stack)
  const entry = frames.findIndex(({ name }) => ENTRY.test(name))
  const callers =
    entry < 0 ? [] : frames.slice(entry).filter(({ name, file }) => !ENTRY.test(name) && !LIBRARY.test(file))
  for (const access of changed.slice(0, MAX_STACKS_READ)) {
    const caller = callerOf(access, callers)
    if (!caller) continue
    const action = `${call.member.store}.${call.member.name}`
    return warnOnce(
      topicOf(call),
      `${describeFrame(caller)} did not await ${action}, and ${access.isWrite ? 'wrote' : 'read'} ${nameOf(access, commit.state)}, which that call then changed. An offloaded action changes the state only later: await it first.`,
    )
  }
}

function follow(call: Call): void {
  // Nobody waits for a clock or a poller.
  if (!call.args || call.member.options.dedicated || followed.size >= MAX_CALLS || hasWarned(topicOf(call)))
    return
  const following: Followed = {
    stack: captureStack(),
    effect: makeReaderProbe()(),
    isInSameTask: true,
    isListening: true,
    accesses: [],
    skipped: 0,
  }
  startTimer(() => (following.isInSameTask = false), 0)
  followed.set(call, following)
  updateListener()
}

export function checkAwaited(call: Call, event: CallEvent): void {
  if (event.type === 'queued') return follow(call)
  const following = followed.get(call)
  if (following && event.type === 'committing')
    following.writing = { commit: event.commit, before: peekAll(following.accesses) }
  else if (following?.writing && event.type === 'committed') check(call, following)
  else if (call.args && (event.type === 'succeeded' || event.type === 'failed')) {
    followed.delete(call)
    // Code that awaited this call now goes on, and may be another run of the function that made a pending one.
    for (const other of followed.values()) other.isListening = false
    updateListener()
  }
}
