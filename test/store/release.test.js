// What leaves the state is forgotten by both threads, but not while the action may still put it back.
import { expect, it, onTestFinished, vi } from 'vitest'
import { toRaw, watchEffect } from 'vue'
import { Replica } from '../../src/store/sync/replica'
import { offloaded, rejection } from './stores.js'

const SIZE = 11_000
const makeRows = () => Array.from({ length: SIZE }, (_, id) => ({ id, note: '' }))

/** Lists how many objects a replica has, each time that this method of it is called. */
function watchSizes(method) {
  const sizes = []
  const original = Replica.prototype[method]
  const spy = vi.spyOn(Replica.prototype, method).mockImplementation(function (...args) {
    sizes.push(this.objects)
    return original.apply(this, args)
  })
  onTestFinished(() => spy.mockRestore())
  return sizes
}

it.each([
  ['a row', (rows) => rows.slice(1)],
  ['all rows', () => []],
])('puts back %s after page calls, with the edits meanwhile', async (_name, remove) => {
  const actions = {
    remove,
    save: () => void (editing.note += '!'),
    async tryTo() {
      const old = this.rows
      this.rows = this.remove(old)
      for (let tries = 0; tries < 4; tries++) await this.save(this.tries++)
      this.rows = old
    },
  }
  const store = offloaded(() => ({ rows: makeRows(), tries: 0 }), actions, true, {
    getters: { labels: ({ rows, tries }) => rows.map(({ id }) => ({ id, tries })) },
    offload: { tryTo: true, labels: true, save: 'main' },
  })
  onTestFinished(watchEffect(() => store.labels))
  const [editing] = store.rows
  await store.tryTo()
  expect(store.rows[0]).toBe(editing)
  expect(editing.note).toBe('!!!!')
})

it("stores the page's own objects, however many calls after it was given them", async () => {
  const cached = makeRows()
  const actions = {
    fetchRows: () => cached,
    async load() {
      const rows = await this.fetchRows()
      await this.$task.commit()
      this.rows = rows
    },
  }
  const store = offloaded(() => ({ rows: [] }), actions, true, { offload: { load: true, fetchRows: 'main' } })
  await store.load()
  expect(toRaw(store.rows) === cached).toBe(true)
})

it('goes on sharing an object that it has passed to the page, whatever else has crossed', async () => {
  const jobs = []
  const actions = {
    fetchRows: makeRows,
    addJob: (job) => void jobs.push(job),
    async load() {
      const job = { status: { rows: 0 } }
      this.rows = []
      await this.addJob(job)
      for (let page = 0; page < 5; page++) job.status.rows += (await this.fetchRows()).length
    },
  }
  const offload = { load: true, fetchRows: 'main', addJob: 'main' }
  await offloaded(() => ({ rows: makeRows() }), actions, true, { offload }).load()
  expect(jobs).toEqual([{ status: { rows: 5 * SIZE } }])
})

it('does not pile up the rows of an action that keeps replacing them', async () => {
  const sizes = watchSizes('receive')
  const store = offloaded(() => ({ rows: makeRows() }), {
    async feed() {
      for (let round = 0; round < 10; round++) {
        this.rows = this.rows.map((row) => ({ ...row }))
        await this.$task.commit()
      }
    },
  })
  await store.feed()
  expect(sizes).toHaveLength(11)
  expect(Math.max(...sizes)).toBeLessThan(6 * SIZE)
})

it('does not pile up the arguments of calls that fail', async () => {
  const sizes = watchSizes('endCall')
  const store = offloaded(() => ({ rows: [] }), {
    load(rows) {
      throw new Error(`${rows.length} are too many`)
    },
  })
  for (let call = 0; call < 8; call++)
    expect((await rejection(store.load(makeRows()))).message).toBe('11000 are too many')
  expect(Math.max(...sizes)).toBeGreaterThan(SIZE)
  expect(Math.max(...sizes)).toBeLessThan(4 * SIZE)
})
