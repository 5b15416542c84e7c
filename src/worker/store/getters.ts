/** Computes the offloaded getters that go with a commit. */
import { keepsWriting } from '../../errors/getters'
import { toWire } from '../../errors/wire'
import type { Commit, Field, GetterOutcome, GetterRequest } from '../../protocol/store'
import { fieldOf } from '../../replica/fields'
import { canChange, ROOT, type Mirror } from '../../replica/mirror'
import { walk } from '../../replica/reach'
import { isRef } from '../../replica/values'
import type { CommitEncoder } from './commit'
import type { Entry, Mode } from './getter-cache'
import type { Replica } from './replica'
import type { View } from './view'

type Inputs = NonNullable<GetterOutcome['inputs']>

const MAX_KEPT_INPUTS = 16

/** What computing needs of the call. */
export interface GetterSource {
  view: View
  encoder: CommitEncoder
  mode: Mode
  /** An input of each getter. */
  setUp: Entry
  read(name: string): unknown
}

interface Computed extends GetterRequest {
  entry: Entry
  ms: number
  value?: unknown
  thrown?: { error: unknown }
  /** An error of the library's, which the plain getter would not have met. */
  fault?: unknown
}

/** The getters that an action's changes concern. One that writes or cannot run is left to a call of its own. */
export function gettersAfterAction(source: GetterSource, requests: GetterRequest[]): GetterOutcome[] {
  const { encoder } = source
  const wanted = requests.filter(({ fields }) => !fields || fields.some((field) => encoder.hasChanged(field)))
  if (!wanted.length) return []
  const computed = computeAll(source, wanted)
  return encoder.replica.undo() ? [] : outcomesOf(source, computed).filter(({ refusal }) => !refusal)
}

/**
 * The getters of a call that has no action. If they write to the state, as an in-place `sort` does, the writes are
 * committed and all are computed again, for the values of the final state. One that then writes once more would
 * leave a state that depends on how often it ran, so it is refused.
 */
export function gettersAlone(
  source: GetterSource,
  requests: GetterRequest[],
): Pick<Commit, 'getters' | 'isVoid'> {
  const { encoder } = source
  const first = computeAll(source, requests)
  if (!encoder.addChanges({ hiddenKeys: false, redefined: [] })) return { getters: outcomesOf(source, first) }

  const writers: string[] = []
  const second = computeAll(source, requests, (name) => encoder.replica.undo() && writers.push(name))
  if (!writers.length) return { getters: outcomesOf(source, second) }
  return { getters: writers.map((name) => ({ name, refusal: toWire(keepsWriting()) })), isVoid: true }
}

function computeAll(
  { view, mode, read, encoder }: GetterSource,
  requests: GetterRequest[],
  afterEach?: (name: string) => void,
): Computed[] {
  const { realm } = encoder.replica
  return view.apart(mode, () =>
    requests.map((request) => {
      const computed = { ...request, ms: performance.now() } as Computed
      const compute = (): unknown => ((computed.entry = view.cache.running!), read(request.name))
      computed.fault = realm.faults.during(() => {
        try {
          computed.value = realm.seenBy(view, () => view.cache.read(request, compute))
        } catch (error) {
          computed.thrown = { error }
        }
      })
      // A getter that has swallowed the fault must not pass its value on.
      if (computed.fault) view.cache.forget()
      computed.ms = performance.now() - computed.ms
      afterEach?.(request.name)
      return computed
    }),
  )
}

function outcomesOf({ encoder, setUp }: GetterSource, all: Computed[]): GetterOutcome[] {
  const outcomes: GetterOutcome[] = []
  for (const { name, isCurrent, entry, ms, value, thrown, fault } of all) {
    if (fault || thrown) {
      outcomes.push({ name, ms, [fault ? 'refusal' : 'thrown']: toWire(fault ?? thrown!.error) })
      continue
    }
    const inputs = inputsOf([entry, setUp], encoder.replica)
    let refusal: unknown
    const isNeeded = !isCurrent || inputs.fields.some((field) => encoder.hasChanged(field))
    encoder.replica.realm.nameValues({ result: value })
    const list = isNeeded ? encoder.addResult(value, (error) => (refusal ??= error)) : undefined
    outcomes.push(refusal ? { name, ms, refusal: toWire(refusal) } : { name, ms, list, inputs })
    // A later result may hold the same part, which now has an id and would pass.
    if (refusal) break
  }
  return outcomes
}

/** The fields that a getter has read, itself or through others, and every object under them. */
function inputsOf(starts: Entry[], { mirror, detached }: Replica): Inputs {
  const fields: Field[] = []
  const entries = new Set(starts)
  for (const entry of entries) {
    for (const inner of entry.getters.keys()) entries.add(inner)
    for (const [target, keys] of entry.fields)
      for (const [key, isDeep] of keys) fields.push({ id: mirror.ids.get(target)!, key, isDeep })
  }
  const key = JSON.stringify(fields)
  const inputs = detached.inputs.get(key) ?? withObjects(fields, mirror)
  if (detached.inputs.size > MAX_KEPT_INPUTS) detached.inputs.clear()
  detached.inputs.set(key, inputs)
  // The page is handed the buffer.
  return { ...inputs, objects: inputs.objects.slice() }
}

function withObjects(fields: Field[], mirror: Mirror): Inputs {
  const objects = new Uint8Array(mirror.targets.length)
  let areObserved = true
  function enter(id: number): boolean {
    if (objects[id]) return false
    objects[id] = 1
    if (id === ROOT) fields.push({ id, isDeep: true })
    const layout = mirror.layouts[id]!
    areObserved &&= layout.deep || !canChange(layout)
    if (layout.kind !== 'fieldRef') return true
    const [owner, key] = mirror.shadows[id]!
    const ownerId = mirror.ids.get(owner)!
    if (isRef(owner)) return true
    // `...toRefs(state)` must not make each key an input of every getter.
    fields.push({ id: ownerId, key: key as string, isDeep: true })
    return false
  }
  for (const field of fields) {
    if (!field.isDeep || field.key === undefined) continue
    const id = mirror.ids.get(fieldOf(mirror.shadowOf(field.id), field.key))
    const count = fields.length
    if (id !== undefined && enter(id)) walk(mirror, id, enter)
    else if (fields.length > count) field.isDeep = false
  }
  return { fields, objects, areObserved }
}
