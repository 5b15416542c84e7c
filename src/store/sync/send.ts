import { canNoticeWrites } from '../../reactivity/writes'
import { canChange, ROOT } from '../../replica/mirror'
import { Sender } from '../../replica/sender'
import { atOnce } from '../../replica/steps'
import type { Values } from '../../replica/types'
import type { PageWrites } from './page-writes'
import type { Slices } from './slices'

/** A state that keeps changing is sent without a pause in the last round, so that the call starts. */
const MAX_ROUNDS = 6

/** So much is caught up on without a pause: changed objects, and parts of new ones. */
const FEW_OBJECTS = 2000
const FEW_PARTS = 2

export interface SendOptions {
  /** False at a checkpoint, where the worker may decline the changes. */
  isFinal: boolean
  /** Gives the lists of values that go along. It runs once the mirror knows all objects of the state. */
  lists?(sender: Sender): Values[] | Promise<Values[]>
}

/**
 * Sends what has changed on the page, in slices. The page may write between two slices, so the last step catches up
 * on the writes that were noticed, and the worker ends with the state of one moment.
 *
 * @returns The sender, which knows the earlier shadows.
 */
export async function send(
  writes: PageWrites,
  slices: Slices,
  { isFinal, lists }: SendOptions,
): Promise<Sender> {
  const { replica, member } = writes
  const { mirror, root } = replica
  const sender = new Sender(mirror, isFinal)

  function* sendNew(most = Infinity): Generator<void> {
    for (let parts = 0; (sender.isBehind || !sender.isEmpty) && parts < most; parts++) {
      sender.advance()
      yield* replica.post(sender.take())
      yield
    }
  }

  /** Compares all objects, or only those of `ids` and the ones that can change with no write. */
  function* compare(ids?: number[]): Generator<void> {
    root.refresh(member, mirror)
    sender.idOf(root.target, true)
    // A member can bring new names into the scope. Their keys are hidden, and only a thorough look finds those.
    if (mirror.layouts[ROOT]) yield* sender.scan(true, () => atOnce(replica.post(sender.take())), [ROOT])
    const always = [
      ROOT,
      ...mirror.customRefs,
      ...[...root.scope.refs.values()].map((ref) => mirror.ids.get(ref)!),
    ]
    const some = ids && [...new Set([...ids, ...always])].filter((id) => mirror.layouts[id])
    yield* sender.scan(false, () => atOnce(replica.post(sender.take())), some)
  }

  /** Nothing tells of writes to raw objects, so after a pause they are compared until a pass finds nothing new. */
  async function sendAll(): Promise<boolean> {
    const [pauses, news] = [slices.pauses, countNews()]
    await slices.run(compare())
    await slices.run(sendNew())
    return slices.pauses === pauses || countNews() === news
  }
  const countNews = (): number =>
    sender.created +
    (canNoticeWrites() ? sender.unobservedChanges : sender.changed.length + sender.edited.length)

  /** A noticed write may announce one to an object that Vue does not observe, as `triggerRef` does. */
  function takeSuspects(): number[] {
    const noticed = writes.catchUp()
    return noticed.length
      ? noticed.concat(mirror.idsWhere((layout) => !layout.deep && canChange(layout)))
      : []
  }

  let isSettled = false
  try {
    writes.listen()
    writes.clear()
    for (let round = 1; !isSettled && round < MAX_ROUNDS; round++) isSettled = await sendAll()
  } catch (error) {
    // A transfer that stops half-way leaves the two mirrors in disagreement.
    replica.close()
    throw error
  }

  const values = (await lists?.(sender)) ?? []
  try {
    for (const list of values) sender.list(list)
    for (let round = 1; ; round++) {
      await slices.run(sendNew())
      const isLast = round === MAX_ROUNDS
      const suspects = takeSuspects()
      if (suspects.length > FEW_OBJECTS && !isLast) {
        await slices.run(compare(suspects))
        continue
      }
      slices.atOnce(() => {
        atOnce(compare(isSettled ? suspects : undefined))
        atOnce(sendNew(isLast ? Infinity : FEW_PARTS))
      })
      if (sender.isBehind) continue
      writes.listen()
      return sender
    }
  } catch (error) {
    replica.close()
    throw error
  }
}
