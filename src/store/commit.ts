import { toRaw, triggerRef, type Ref } from 'vue'
import type { FieldEdits } from '../replica/edits'
import { FIELD_SIZE, fieldsOf, writeFields } from '../replica/fields'
import { mergeAll } from '../replica/reconcile'
import type { Change, Writer } from '../replica/types'
import { write } from '../replica/writer'
import type { Call } from './call'
import type { Link } from './link'
import type { Action } from './types'
import { batch, vueWriter } from './vue-writer'

/** The link's root is only a view of the state, so a change to it is written to the store's own object. */
function writeRoot({ from, to }: Change, link: Link, action: Action, writer: Writer): void {
  const state = toRaw(action.state()) as Record<string, unknown>
  const [before, after] = [fieldsOf(from), fieldsOf(to)]
  writeFields(state, from.layout, before, after, writer, writer.holder(state, from.layout), link.mirror.realm)
  if (!action.wrote) return
  for (let i = 0; i < after.length; i += FIELD_SIZE) {
    const key = after[i] as string
    const position = before.findIndex((value, index) => value === key && index % FIELD_SIZE === 0)
    if (!Object.is(before[position + 1], after[i + 1])) action.wrote(key, state[key])
  }
}

/**
 * Writes reconciled changes in place, as one mutation of the store and one Vue batch.
 *
 * @param stirred The ids of the shallow refs to trigger.
 */
export function commit(
  changes: Change[],
  edits: FieldEdits,
  stirred: number[],
  link: Link,
  call: Call,
): void {
  const { action } = call
  const { mirror } = link
  const state = toRaw(action.state())
  const inState = (change: Change): Change =>
    change.target === link.root ? { ...change, target: state } : change
  // The page may have edited other fields of the same records, which is never a conflict.
  const listChanges = (): Change[] =>
    changes.map(inState).concat(mergeAll(mirror, edits.toChanges(), new Int32Array(), 'worker'))
  call.tell({
    type: 'committing',
    commit: { state, reader: mirror.reader, changes: listChanges },
  })
  const writer = vueWriter(mirror)
  let failure: { error: unknown } | undefined
  function writeAll(): void {
    try {
      batch(() => {
        for (const change of changes) {
          if (change.target === link.root) writeRoot(change, link, action, writer)
          else write(change, writer, mirror.realm)
        }
        edits.write(writer)
        for (const id of stirred) triggerRef(mirror.targets[id] as Ref)
      })
    } catch (error) {
      // A synchronous watcher threw. Inside the mutation that would leave the store's subscribers deaf.
      failure = { error }
    }
  }
  try {
    action.transact(writeAll)
  } finally {
    // If a subscriber threw, the state is written all the same.
    call.tell({ type: 'committed' })
  }
  if (failure) throw failure.error
}
