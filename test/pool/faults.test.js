// @vitest-environment node
import { expect, it } from 'vitest'
import { describeEverywhere, describeInPages } from '../core/everywhere.js'

const failed = (text) => ({ code: 'WORKER_FAILED', message: expect.stringMatching(text) })

describeEverywhere('a worker that fails', (attempt) => {
  it.each([
    ['exits', /exited with code 3|called close/],
    ['throws', /outside the call/],
  ])('rejects its call when it %s, and the next call gets a new one', async (how, reason) => {
    const [error, next] = await attempt(({ pool, failure }, how) => {
      const die = (how) =>
        new Promise(() => {
          if (how === 'exits') return globalThis.process ? process.exit(3) : close()
          setTimeout(() => {
            throw new Error('outside the call')
          })
        })
      return Promise.all([failure(pool.run(die, [how])), pool.run(() => 'next')])
    }, how)
    expect(error).toMatchObject(failed(reason))
    expect(next).toBe('next')
  })

  it('is replaced when it dies while idle', async () => {
    const next = await attempt(async ({ pool, until }) => {
      await pool.run(() => {
        self.fuse = new BroadcastChannel('fuse')
        self.fuse.onmessage = () => (globalThis.process ? process.exit() : close())
      })
      const fuse = new BroadcastChannel('fuse')
      await until(() => (fuse.postMessage('burn'), !pool.stats().workers))
      fuse.close()
      return pool.run(() => 'next')
    })
    expect(next).toBe('next')
  })

  it('survives a rejection that nothing handles', async () => {
    const result = await attempt(({ pool }) =>
      pool.run(() => {
        console.error = () => {}
        Promise.reject(new Error('stray'))
        return new Promise((resolve) => setTimeout(resolve, 5, 'done'))
      }),
    )
    expect(result).toBe('done')
  })

  it('says why it could not start', async () => {
    const errors = await attempt(({ createPool, workerFrom, failure }) => {
      const factories = [
        () => workerFrom('throw new Error("bad import")'),
        () => workerFrom('not valid ('),
        () => JSON.parse('{'),
        () => {},
      ]
      return Promise.all(factories.map((worker) => failure(createPool({ worker }).run(() => {}))))
    })
    // Firefox does not tell a script that does not parse from one that is missing.
    const reasons = [
      /could not start.*bad import/,
      /SyntaxError|did not load/,
      /SyntaxError/,
      /must return a Worker/,
    ]
    expect(errors).toMatchObject(reasons.map(failed))
  })

  it('is given up, and sent nothing, when it never shakes hands', async () => {
    const [error, sent, workers] = await attempt(async ({ createPool, workerFrom, failure, retime }) => {
      retime(1000, 0)
      let sent = 0
      const worker = () =>
        Object.assign(workerFrom('setInterval(() => {}, 1000)'), { postMessage: () => sent++ })
      const pool = createPool({ worker })
      return [await failure(pool.run(() => {})), sent, pool.stats().workers]
    })
    expect(error).toMatchObject(failed(/did not answer within 20 s.*serve\(\)/))
    expect([sent, workers]).toEqual([0, 0])
  })

  it('is not started again for every call, but is tried again later', async () => {
    const result = await attempt(async ({ createPool, workerFrom, failure }) => {
      let starts = 0
      let now = 0
      performance.now = () => now
      const pool = createPool({ size: 1, worker: () => (starts++, workerFrom('throw new Error("broken")')) })
      const burst = async () => {
        const errors = await Promise.all(Array.from({ length: 50 }, () => failure(pool.run(() => {}))))
        return [starts, errors.every(({ message }) => message.includes('broken'))]
      }
      const results = [await burst(), await burst()]
      now = 5000
      results.push(await burst())
      delete performance.now
      return results
    })
    expect(result).toEqual([
      [3, true],
      [3, true],
      [4, true],
    ])
  })
})

describeInPages('a worker file that is missing', (attempt) => {
  it.each(['classic', 'module'])('rejects the call (%s)', async (type) => {
    const error = await attempt(
      ({ createPool, failure }, type) =>
        failure(createPool({ worker: () => new Worker('/missing.js', { type }) }).run(() => {})),
      type,
    )
    expect(error).toMatchObject(failed(/could not start.*Check that its file loads/))
  })
})

for (const policy of ["worker-src 'none'", "script-src 'self'; worker-src blob:"]) {
  const define = (attempt) =>
    it('rejects, names the policy, and does not fall back to the page', async () => {
      const [error, ranHere] = await attempt(async ({ run, failure }) => [
        await failure(run(() => (self.ran = true))),
        'ran' in self,
      ])
      expect(error).toMatchObject(failed(/Content-Security-Policy.*blob: in worker-src and script-src/))
      expect(ranHere).toBe(false)
    })
  describeInPages(`under ${policy}`, define, { 'content-security-policy': policy })
}
