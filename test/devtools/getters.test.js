import { expect, it } from 'vitest'
import { detailsOf, events, nodeNamed, tagsOf } from './attached.js'
import { storeOf } from './warnings.js'

const table = () =>
  storeOf({
    state: () => ({ rows: [1, 2, 3] }),
    getters: {
      odd: ({ rows }) => rows.filter((row) => row % 2),
      first({ rows }) {
        if (!rows.length) throw new RangeError('no rows')
        return rows[0]
      },
    },
    actions: {
      add(row) {
        this.rows.push(row)
      },
    },
    offload: { odd: true, first: true, add: true },
  })

const ms = expect.stringMatching(/^\d+\.\d ms$/)
const inWorker = expect.stringMatching(/^worker \d+$/)
const computations = () => events.filter(({ subtitle }) => subtitle.startsWith('computed'))
const nodeOf = async (store, name) => (await nodeNamed('Getters', `${store.$id}.${name}`)).children[0]

it('shows each computation in the timeline: on the page, in a call of its own, and along with an action', async () => {
  const store = table()
  void store.odd
  await null
  store.rows.push(5)
  await store.$offload.odd.settled()
  void store.odd
  await store.add(6)
  expect(computations().map(({ title, subtitle, data }) => [title.split('.')[1], subtitle, data])).toEqual([
    ['odd', 'computed on the page', { value: [1, 3], 'computed on': 'the page', time: ms }],
    ['odd', 'computed odd', { value: [1, 3, 5], 'computed on': inWorker, time: ms }],
    ['add', 'computed odd', { value: '(as before)', 'computed on': inWorker, time: ms }],
  ])
  expect((await nodeNamed('Recent')).children.map(({ label }) => label)).toEqual([`${store.$id}.add`])
})

it('lists each getter with its status and its last computation', async () => {
  const store = table()
  expect(tagsOf(await nodeOf(store, 'odd'))).toEqual(['not read'])
  void store.odd
  store.rows.push(5)
  expect(tagsOf(await nodeOf(store, 'odd'))[0]).toBe('pending')
  await store.$offload.odd.settled()
  expect(await detailsOf(await nodeOf(store, 'odd'))).toEqual({
    getter: { status: 'current', computations: 2 },
    'last computation': { value: [1, 3, 5], 'computed on': inWorker, time: ms },
  })
  store.$dispose()
  expect(await nodeNamed('Getters', store.$id)).toBeUndefined()
})

it('shows what a getter throws', async () => {
  const store = table()
  void store.first
  store.rows = []
  await store.$offload.first.settled()
  expect(computations().at(-1).data.error).toMatchObject({ name: 'RangeError' })
  expect((await detailsOf(await nodeOf(store, 'first'))).getter.error).toMatchObject({ message: 'no rows' })
})
