/** The three-way merge of one object that both threads changed. Only the main thread needs it. */
import { bodyOf, FIELD_SIZE, fieldsOf, withFields } from './fields'
import { kinds } from './kinds'
import { elementSizes, PAGE_SIZE } from './kinds/bytes'
import { mergeArray, mergeMembers, mergeOrder, mergeSlots } from './merge-lists'
import type { Contents, KindName, Referee, Values } from './types'
import { keyStep, sameValues } from './values'

type Merge = (base: Values, main: Values, worker: Values, referee: Referee, target: object) => Values

function entriesOf(values: Values, stride: number): Map<unknown, Values> {
  const entries = new Map<unknown, Values>()
  for (let i = 0; i < values.length; i += stride) entries.set(values[i], values.slice(i, i + stride))
  return entries
}

const sameEntry = (a?: Values, b?: Values): boolean => (a && b ? sameValues(a, b) : a === b)

/** Merges key by key. Each entry is `stride` values, the key first. */
function entryMerge(stride: number, step: (key: unknown) => string): Merge {
  return (baseValues, mainValues, workerValues, referee) => {
    const [base, main, worker] = [baseValues, mainValues, workerValues].map((list) => entriesOf(list, stride))
    const order = mergeOrder([...base.keys()], [...main.keys()], [...worker.keys()], referee)
    return [...new Set([...order, ...main.keys(), ...worker.keys()])].flatMap((key) => {
      const [was, ofMain, ofWorker] = [base.get(key), main.get(key), worker.get(key)]
      const mainStands =
        sameEntry(was, ofWorker) ||
        (!ofMain && !ofWorker) ||
        ofMain?.some((value) => referee.pinned.has(value)) ||
        (!sameEntry(was, ofMain) && !referee.workerWins(step(key)))
      return (mainStands ? ofMain : ofWorker) ?? []
    })
  }
}

/** Merges whole elements: mixing the bytes of two numbers would make a third that nobody wrote. */
const mergePages: Merge = (base, main, worker, referee, target) => {
  const size = elementSizes.get(target as ArrayBuffer) ?? 1
  return (base as Uint8Array[]).map((was, page) => {
    const [ofMain, ofWorker] = [main[page], worker[page]] as Uint8Array[]
    if (ofWorker === was || ofMain === was) return ofWorker === was ? ofMain : ofWorker
    const merged = ofMain.slice()
    for (let start = 0; start < was.length; start += size) {
      const wrote = (bytes: Uint8Array): boolean =>
        was.subarray(start, start + size).some((byte, i) => byte !== bytes[start + i])
      if (
        wrote(ofWorker) &&
        (!wrote(ofMain) || referee.workerWins(`[${(page * PAGE_SIZE + start) / size}]`))
      ) {
        merged.set(ofWorker.subarray(start, start + size), start)
      }
    }
    return merged
  })
}

const mergeFields = entryMerge(FIELD_SIZE, keyStep)
const mergeOneValue: Merge = (base, main, worker, referee) =>
  mergeSlots(base, main, worker, referee, () => '')

const MERGE_OF_KIND: Partial<Record<KindName, Merge>> = {
  array: mergeArray,
  set: mergeMembers,
  map: entryMerge(2, (key) => kinds.map.step!([key], 0)),
  buffer: mergePages,
}

export function merge(
  target: object,
  base: Contents,
  main: Contents,
  worker: Contents,
  referee: Referee,
): Contents {
  const mergePart = (partOf: (contents: Contents) => Values, how: Merge): Values => {
    const [was, ofMain, ofWorker] = [partOf(base), partOf(main), partOf(worker)]
    if (sameValues(was, ofWorker)) return ofMain
    return sameValues(was, ofMain) && !referee.pinned.size
      ? ofWorker
      : how(was, ofMain, ofWorker, referee, target)
  }
  const body = mergePart(bodyOf, MERGE_OF_KIND[base.layout.kind] ?? mergeOneValue)
  const fields = mergePart(fieldsOf, mergeFields)
  const type = worker.layout.type?.name === base.layout.type?.name ? main.layout.type : worker.layout.type
  return {
    layout: { ...worker.layout, type, keys: undefined, tail: fields.length > 0 },
    values: withFields(body, fields),
  }
}
