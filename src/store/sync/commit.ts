import { toRaw } from 'vue'
import { isStateKey, type Commit } from '../../protocol/store'
import { batch, wakeRef } from '../../reactivity/batch'
import { vueWriter } from '../../reactivity/writer'
import { noticeRefNow } from '../../reactivity/writes'
import { changesOf, everyEdited } from '../../replica/edit-changes'
import { FIELD_SIZE, fieldsOf, writeFields } from '../../replica/fields'
import type { Receiver } from '../../replica/receiver'
import { mergeAll } from '../../replica/reconcile'
import type { Change, Contents, Values, Writer } from '../../replica/types'
import { write } from '../../replica/writer'
import type { Call } from '../call'
import type { Member, Owner } from '../types'
import { writeCustomRefs } from './custom-refs'
import type { Replica } from './replica'

const stateFields = (contents: Contents): Values =>
  fieldsOf(contents).filter((_value, index, fields) => isStateKey(fields[index - (index % FIELD_SIZE)]))

/** The root is only a view of the state, so a change to it is written to the store's own object. */
function writeRoot({ from, to }: Change, { realm }: Replica, member: Member, writer: Writer): void {
  const state = toRaw(member.state()) as Record<string, unknown>
  const [before, after] = [stateFields(from), stateFields(to)]
  writeFields(state, from.layout, before, after, writer, writer.holder(state, from.layout), realm)
  if (!member.wrote) return
  for (let i = 0; i < after.length; i += FIELD_SIZE) {
    const key = after[i] as string
    const position = before.findIndex((value, index) => value === key && index % FIELD_SIZE === 0)
    if (!Object.is(before[position + 1], after[i + 1])) member.wrote(key, state[key])
  }
}

/** A commit that fits the store as it is now. What is left in `received.edits` is written as it is. */
export interface Merged {
  sent: Commit
  received: Receiver
  changes: Change[]
}

/** The stores whose state a commit changes. Changing only copies of the arguments concerns none. */
export function ownersOf(
  call: Call,
  replica: Replica,
  { sent: { keys }, received: { edits }, changes }: Merged,
): Owner[] {
  const isCopy = (target: object): boolean => !!call.args?.isCopy(target)
  // An argument can be an object of the store that `pick` has left out.
  const isOwn = keys.length
    ? keys.some(isStateKey)
    : !(changes.every(({ target }) => isCopy(target)) && everyEdited(edits, isCopy))
  return [...(isOwn ? [call.member] : []), ...replica.root.scope.ownersOf(keys)]
}

/**
 * Writes a commit in place: in one Vue batch, and as one mutation of each store that it changes.
 * @param along Runs in the same batch, after the writes.
 */
export function writeCommit(
  call: Call,
  replica: Replica,
  { sent, received, changes }: Merged,
  owners: Owner[],
  along: () => void,
): void {
  const { member } = call
  const { mirror, root } = replica
  const { edits } = received
  const writer = vueWriter(mirror)
  const writeOne = (change: Change): void =>
    change.target === root.target
      ? writeRoot(change, replica, member, writer)
      : write(change, writer, mirror.realm)

  function writeAll(): void {
    const custom: Change[] = []
    for (const change of changes) {
      if (change.to.layout.kind === 'customRef') custom.push(change)
      else writeOne(change)
    }
    edits.write(writer)
    const assumed = received.lists[sent.assumed!] ?? []
    const misread = writeCustomRefs(() => custom.forEach(writeOne), assumed, replica, member)
    if (misread) {
      for (const { target, from, to } of changes.concat(changesOf(edits)).reverse())
        writeOne({ target, from: to, to: from })
      throw misread
    }
    for (const id of sent.triggered) wakeRef(mirror.targets[id]!)
    for (const id of sent.triggered) noticeRefNow(mirror.targets[id]!)
    for (const { target, to } of changes) if (to.layout.kind === 'ref') noticeRefNow(target)
    along()
    if (process.env.NODE_ENV !== 'production') call.tell({ type: 'written' })
  }

  let failure: { error: unknown } | undefined
  function inBatch(): void {
    try {
      batch(writeAll)
    } catch (error) {
      // Such as from a synchronous watcher. Inside the mutation that would leave the store's subscribers deaf.
      failure = { error }
    }
  }

  const isTold = owners.includes(member)
  if (isTold) {
    const state = toRaw(member.state())
    // The page may have edited other fields of the same records, which is never a conflict.
    const listChanges = (most?: number): Change[] =>
      changes
        .slice(0, most)
        .map((change) => (change.target === root.target ? { ...change, target: state } : change))
        .concat(mergeAll(mirror, changesOf(edits, most), 'worker'))
    const keys = sent.keys.filter(isStateKey)
    call.tell({
      type: 'committing',
      commit: { state, mirror, keys, holders: sent.holders, changes: listChanges },
    })
  }
  try {
    owners.reduceRight((inner, owner) => () => owner.transact(inner), inBatch)()
  } finally {
    // If a subscriber threw, the state is written all the same.
    if (isTold) call.tell({ type: 'committed' })
    root.clear()
  }
  if (failure) throw failure.error
}
