import { createPool } from 'pinia-offload/core'
import { useWorker } from 'pinia-offload/vue'
import { createApp, h, nextTick } from 'vue'
import { afterEach, expect, it } from 'vitest'

const pool = createPool({ size: 2 })
afterEach(pool.terminate)

const stateOf = ({ data, error, pending }) => ({
  data: data.value,
  error: error.value?.message,
  pending: pending.value,
})

/** Gives `value`, or throws it if it is an error. With a `gate`, it first waits until that is opened. */
function answer(value, gate) {
  if (gate) Atomics.wait(gate, 0, 0)
  if (value instanceof Error) throw value
  return value
}
const newGate = () => new Int32Array(new SharedArrayBuffer(4))
const open = (gate) => (Atomics.store(gate, 0, 1), Atomics.notify(gate, 0))

it('follows calls in data, error and pending', async () => {
  const worker = useWorker(answer, { pool })
  const first = worker.run(1)
  expect(stateOf(worker)).toEqual({ pending: true })
  expect(await first).toBe(1)
  expect(stateOf(worker)).toEqual({ data: 1, pending: false })

  await expect(worker.run(new Error('no'))).rejects.toThrow('no')
  expect(stateOf(worker)).toEqual({ data: 1, error: 'no', pending: false })
  const third = worker.run(3)
  expect(stateOf(worker)).toEqual({ data: 1, pending: true })
  await third
})

it.each(['old', new Error('old')])(
  'never lets an older call that ends late (%s) replace a newer one',
  async (old) => {
    const worker = useWorker(answer, { pool })
    const gate = newGate()
    const late = worker.run(old, gate)
    await worker.run('new')
    expect(stateOf(worker)).toEqual({ data: 'new', pending: true })
    open(gate)
    await late.catch(() => {})
    expect(stateOf(worker)).toEqual({ data: 'new', pending: false })
  },
)

it('cancels without an error, and runs again', async () => {
  const worker = useWorker(answer, { pool })
  const call = worker.run('never', newGate())
  worker.cancel()
  await expect(call).rejects.toMatchObject({ name: 'AbortError' })
  expect(stateOf(worker)).toEqual({ pending: false })
  expect(await worker.run('again')).toBe('again')
})

it('shows a timeout as an error', async () => {
  const worker = useWorker(answer, { pool, timeout: 1 })
  await worker.run('never', newGate()).catch(() => {})
  expect(worker.error.value.name).toBe('TimeoutError')
})

it('renders, and cancels when its component unmounts', async () => {
  let worker
  const app = createApp({
    setup() {
      worker = useWorker(answer, { pool })
      return () => h('p', worker.data.value)
    },
  })
  const { $el } = app.mount(document.createElement('div'))
  await worker.run('shown')
  await nextTick()
  expect($el.textContent).toBe('shown')

  const running = worker.run('never', newGate())
  app.unmount()
  await expect(running).rejects.toMatchObject({ name: 'AbortError' })
  await expect(worker.run('late')).rejects.toMatchObject({ name: 'AbortError' })
})

it('refuses bad input at once', () => {
  expect(() => useWorker(answer(1))).toThrow('useWorker: the first argument must be a function')
  expect(() => useWorker(answer, { timeOut: 1 })).toThrow('unknown option "timeOut"')
})
