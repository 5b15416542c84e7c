// @vitest-environment node
import { expect, it } from 'vitest'
import { describeEverywhere, describeInPages } from '../core/everywhere.js'

function define(attempt) {
  it('runs the function itself, on copies of the arguments and the result', async () => {
    const result = await attempt(async ({ createPool }) => {
      const list = [1]
      const kept = new Uint8Array([7])
      const returned = await createPool({ inline: true }).run(
        (given) => (given.push(2), { given, kept }),
        [list],
      )
      return [list, returned.given, returned.kept === kept, [...returned.kept, ...kept]]
    })
    expect(result).toEqual([[1], [1, 2], false, [7, 7]])
  })

  it('streams, posts messages, and fails as a worker does', async () => {
    const result = await attempt(async ({ createPool, collect, failure }) => {
      const pool = createPool({ inline: true })
      const messages = []
      await pool.run(() => postMessage('hi'), [], { onMessage: (message) => messages.push(message) })
      return [
        messages,
        await collect(pool.stream(() => [1, 2])),
        (await failure(pool.run(() => JSON.parse('{')))).name,
        (await failure(pool.run(() => ({ done() {} })))).path,
      ]
    })
    expect(result).toEqual([['hi'], [1, 2], 'SyntaxError', 'result.done'])
  })

  it('gives up on a call that never ends, and serves the next', async () => {
    const result = await attempt(async ({ createPool, failure }) => {
      const pool = createPool({ inline: true, size: 1 })
      const error = await failure(pool.run(() => new Promise(() => {}), [], { timeout: 1 }))
      return [error.name, await pool.run(() => 'next')]
    })
    expect(result).toEqual(['TimeoutError', 'next'])
  })
}

describeEverywhere('an inline pool', define, { 'content-security-policy': "worker-src 'none'" })

describeInPages('an inline pool on a page that refuses eval', (attempt) => {
  it('says what it needs', async () => {
    const error = await attempt(async ({ createPool, failure }) => {
      // Out of the test driver's own script, which the policy does not bind.
      await new Promise((resolve) => setTimeout(resolve))
      return failure(createPool({ inline: true }).run(() => {}))
    })
    expect(error).toMatchObject({ code: 'WORKER_FAILED', message: expect.stringContaining('EvalError') })
  })
})
