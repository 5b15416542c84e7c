// @vitest-environment node
import { expect, it } from 'vitest'
import { describeEverywhere, describeInPages } from './everywhere.js'

/** A worker file as users have them, with two lines that let Node run it too. */
const FILE = `
  const port = globalThis.process?.getBuiltinModule('worker_threads').parentPort ?? self
  port.addEventListener('message', ({ data: { eventName, data } }) => {
    if (eventName === 'crash') throw new Error('it broke')
    port.postMessage(null)
    port.postMessage({ event: eventName, data })
  })`

describeEverywhere('connect', (attempt) => {
  it('passes the data of each event to its own subscribers, until they unsubscribe', async () => {
    const log = await attempt(async ({ connect, workerFrom, vue }, file) => {
      const log = []
      const worker = workerFrom(file)
      const connection = connect(worker)
      const off = connection.on('a', (data) => (log.push(`first ${JSON.stringify(data)}`), off()))
      connection.on('a', (data) => log.push(`second ${JSON.stringify(data)}`))
      connection.trigger('a', vue.reactive({ n: vue.ref(1) }))
      connection.trigger('constructor')
      connection.trigger('a', 2)
      connection.trigger('end')
      await new Promise((resolve) => connection.on('end', resolve))
      connection.terminate()
      return [...log, connection.getWorker() === worker]
    }, FILE)
    expect(log).toEqual(['first {"n":1}', 'second {"n":1}', 'second 2', true])
  })

  it("gives on('error') the worker's own error events, and its faults", async () => {
    const errors = await attempt(async ({ connect, workerFrom, until }, file) => {
      const errors = []
      const connection = connect(workerFrom(file))
      connection.on('error', (error) => errors.push(error.code ? [error.code, error.message] : error))
      connection.trigger('error', 'own')
      await until(() => errors.length)
      connection.trigger('crash')
      await until(() => errors.length > 1)
      connection.terminate()
      return errors
    }, FILE)
    expect(errors).toEqual(['own', ['WORKER_FAILED', expect.stringContaining('it broke')]])
  })

  it('refuses bad input, and a trigger after terminate', async () => {
    const errors = await attempt(async ({ connect, workerFrom, failure }, file) => {
      const connection = connect(workerFrom(file))
      const misuses = [
        () => connection.trigger('a', { done() {} }),
        () => connect({}),
        () => connection.trigger({}),
        () => connection.on('a'),
        () => (connection.terminate(), connection.trigger('a')),
      ]
      return Promise.all(misuses.map(failure))
    }, FILE)
    expect(errors).toMatchObject([
      { code: 'NOT_CLONEABLE', path: 'data.done' },
      ...Array(4).fill({ code: 'INVALID_CALL' }),
    ])
  })
})

describeInPages('connect on a page', (attempt) => {
  it('starts a file by its URL, and reports one that is missing', async () => {
    const result = await attempt(async ({ connect }) => {
      const [echo, missing] = [connect('echo.js'), connect('missing.js')]
      echo.trigger('ping', 1)
      const results = await Promise.all([
        new Promise((resolve) => echo.on('ping', resolve)),
        new Promise((resolve) => missing.on('error', ({ code }) => resolve(code))),
      ])
      echo.terminate()
      return results
    })
    expect(result).toEqual([1, 'WORKER_FAILED'])
  })
})
