import { CONTROLS } from '../plan.js'

/** Looks figures up in a run. Each is NaN where the run lacks its case. */
export function figuresOf(results, suite) {
  const own = results.filter((result) => result.suite === suite)
  const distinct = (field) => [...new Set(own.map((result) => result[field]))]
  const sizes = distinct('size').sort((a, b) => a - b)
  const reader =
    (read) =>
    (workload, contender = 'offload', size = sizes.at(-1)) => {
      const result = own.find((r) => r.workload === workload && r.contender === contender && r.size === size)
      return (result && read(result)) ?? NaN
    }
  return {
    sizes,
    workloads: distinct('workload'),
    contenders: distinct('contender').filter((contender) => !CONTROLS.includes(contender)),
    block: reader(({ warm }) => warm.block),
    running: reader(({ warm }) => warm.running),
    collection: reader(({ warm }) => warm.collection),
    busy: reader(({ warm }) => warm.busy),
    wall: reader(({ warm }) => warm.wall),
    worst: reader(({ warm }) => warm.worst),
    firstBlock: reader(({ first }) => first.block),
    firstWall: reader(({ first }) => first.wall),
    heap: reader(({ heap }) => heap.main),
    allHeap: reader(({ heap }) => heap.main + heap.workers),
  }
}
