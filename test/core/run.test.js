// @vitest-environment node
import { expect, it } from 'vitest'
import { describeEverywhere, describeInPages } from './everywhere.js'

describeEverywhere('run', (attempt) => {
  it('runs a function on another thread, on a worker that stays warm', async () => {
    const result = await attempt(async ({ run, pool, workerId }) => ({
      sum: await run((a, b) => a + b, [1, 2]),
      sameWorker: (await workerId(pool)) === (await workerId(pool)),
      onCaller: 'id' in globalThis,
    }))
    expect(result).toEqual({ sum: 3, sameWorker: true, onCaller: false })
  })

  it('awaits an async function that fetches', async () => {
    const result = await attempt(({ run, site }) =>
      run(async (url) => (await fetch(url)).json(), [`${site}data.json`]),
    )
    expect(result).toEqual({ from: 'app' })
  })

  it('takes every way of writing a function', async () => {
    const wrong = await attempt(async ({ pool, collect }) => {
      const key = (name) => name
      // prettier-ignore
      const forms = {
        arrow: (n) => n + 1,
        bare: n=>n+1,
        asyncBare: async n=>n+1,
        asyncArrow: async /* ( */ (n) => n + 1,
        bareWithCall: n => Math.abs(n + 1),
        anonymous: function(n){return n+1},
        recursive: function up(n, done) { return done ? n : up(n + 1, true) },
        asyncFunction: async function (n) { return n + 1 },
        method(n) { return n + 1 },
        async asyncMethod(n) { return n + 1 },
        async(n) { return n + 1 },
        function(n) { return n + 1 },
        class(n) { return n + 1 },
        delete(n) { return n + 1 },
        'quoted (name) => "x"'(n) { return n + 1 },
        [key('computed[')](n) { return n + 1 },
        async [key(`template`)](n) { return n + 1 },
        7(n) { return n + 1 },
        defaults(n, step = (() => 1)()) { return n + step },
        commented /* (a) => */ (n) { return n + 1 }, // A comment.
        ofClass: new (class { next(n) { return n + 1 } })().next,
        ofStatic: class { static async next(n) { return n + 1 } }.next,
      }
      // prettier-ignore
      const generators = {
        expression: function*(n){yield n+1},
        *method(n) { yield n + 1 },
        async *asyncMethod(n) { yield n + 1 },
        async *[Symbol.asyncIterator.description](n) { yield n + 1 },
      }
      const results = []
      for (const [name, fn] of Object.entries(forms))
        results.push([name, await pool.run(fn, [1]).catch(String)])
      for (const [name, fn] of Object.entries(generators))
        results.push([name, ...(await collect(pool.stream(fn, [1])))])
      return results.filter(([, result]) => result !== 2)
    })
    expect(wrong).toEqual([])
  })

  it('sends a function or class among the arguments as source', async () => {
    const result = await attempt(({ run }) => {
      class Box {
        constructor(value) {
          this.value = value
        }
        get doubled() {
          return this.value * 2
        }
      }
      return run(
        (list, next, Class) => list.map((n) => new Class(next(n)).doubled),
        [[1, 2], (n) => n + 1, Box],
      )
    })
    expect(result).toEqual([4, 6])
  })

  it('unwraps proxies and refs at any depth, and keeps sharing and cycles', async () => {
    const result = await attempt(({ run, vue: { reactive, readonly, ref, computed } }) => {
      const row = reactive({ n: ref(1) })
      const state = reactive({ rows: [row], byId: new Map([[row, ref('a')]]), picked: new Set([row]) })
      state.rows = state.rows.filter(Boolean)
      state.self = state
      const describe = ({ state }, total) => [
        state.rows[0],
        state.byId.get(state.rows[0]),
        state.picked.has(state.rows[0]),
        state.self === state,
        total,
      ]
      return run(describe, [{ state: readonly(state) }, computed(() => row.n + 1)])
    })
    expect(result).toEqual([{ n: 1 }, 'a', true, true, 2])
  })

  it('treats __proto__ in a reactive argument as data', async () => {
    const result = await attempt(({ run, vue }) =>
      run(
        (data) => [Object.keys(data), data.admin ?? null],
        [vue.reactive(JSON.parse('{"__proto__":{"admin":true}}'))],
      ),
    )
    expect(result).toEqual([['__proto__'], null])
  })

  it('gives a call that has to wait its arguments as they were', async () => {
    const result = await attempt(async ({ pool, occupy }) => {
      const free = await occupy(pool)
      const list = [1]
      const call = pool.run((given) => given, [list])
      list.push(2)
      await free()
      return call
    })
    expect(result).toEqual([1])
  })

  it.each(['cold', 'warm'])('moves the buffers in `transfer`, and copies others (%s)', async (state) => {
    const result = await attempt(async ({ pool }, state) => {
      if (state === 'warm') await pool.run(() => {})
      const [moved, copied] = [new Uint8Array([1, 2]), new Uint8Array([3])]
      const call = pool.run((a, b) => [...a, ...b], [moved, copied], { transfer: [moved, moved.buffer] })
      return [moved.length, copied.length, await call]
    }, state)
    expect(result).toEqual([0, 1, [1, 2, 3]])
  })

  it('moves the buffers of a result back, but not one that it only partly shows or cannot move', async () => {
    const result = await attempt(async ({ pool }) => {
      const { whole, part } = await pool.run(
        () => (self.kept = { whole: [new Uint8Array([1, 2])], part: new Uint8Array([3, 4]).subarray(1) }),
      )
      const left = await pool.run(() => [self.kept.whole[0].length, self.kept.part.length])
      const memory = await pool.run(() => new WebAssembly.Memory({ initial: 1 }).buffer)
      return [[...whole[0], ...part], left, memory.byteLength]
    })
    expect(result).toEqual([[1, 2, 4], [0, 1], 65_536])
  })

  it('loads scripts in order, once for each worker', async () => {
    const result = await attempt(async ({ pool, site }) => {
      const scripts = [`${site}counter.js`, new URL('umd.js', site)]
      await pool.run(() => {}, [], { scripts })
      return pool.run(() => [self.loads, self.nine], [], { scripts })
    })
    expect(result).toEqual([1, 9])
  })

  it.each(['missing.js', 'throws.js'])('names the script %s that does not load', async (file) => {
    const [error, next] = await attempt(
      async ({ pool, site, failure }, file) => [
        await failure(pool.run(() => 1, [], { scripts: [site + file] })),
        await pool.run(() => 2),
      ],
      file,
    )
    expect(error).toMatchObject({ code: 'WORKER_FAILED', message: expect.stringContaining(file) })
    expect(next).toBe(2)
  })

  it('passes messages to onMessage in order, while the function is busy', async () => {
    const result = await attempt(async ({ pool, failure }) => {
      const messages = []
      const stop = new AbortController()
      const onMessage = (message) => messages.push(message) === 2 && stop.abort()
      const spin = () => {
        postMessage({ offload: 'exit' })
        self.postMessage(2)
        postMessage('too late')
        for (;;);
      }
      return [(await failure(pool.run(spin, [], { onMessage, signal: stop.signal }))).name, messages]
    })
    expect(result).toEqual(['AbortError', [{ offload: 'exit' }, 2]])
  })

  it("never gives a call the messages of an earlier call's timer", async () => {
    const messages = await attempt(async ({ pool }) => {
      const messages = []
      await pool.run(() => {
        setInterval(async () => {
          postMessage('stale')
          await null
          self.postMessage('stale')
          self.onTick?.()
        })
      })
      const next = async () => {
        await new Promise((resolve) => (self.onTick = () => resolve()))
        postMessage('own')
      }
      await pool.run(next, [], { onMessage: (message) => messages.push(message) })
      return messages
    })
    expect(messages).toEqual(['own'])
  })

  it('rejects with what onMessage throws', async () => {
    const error = await attempt(({ pool, failure }) =>
      failure(pool.run(() => postMessage('x'), [], { onMessage: (text) => JSON.parse(text) })),
    )
    expect(error.name).toBe('SyntaxError')
  })
})

describeInPages('run on a page', (attempt) => {
  it('runs where eval is refused', async () => {
    const error = await attempt(({ run, failure }) => failure(run(() => self.eval('1'))))
    expect(error.name).toBe('EvalError')
  })

  it('resolves relative URLs against where the page is now', async () => {
    const result = await attempt(async ({ pool }) => {
      const load = async () => {
        const xhr = new XMLHttpRequest()
        xhr.open('GET', 'data.json', false)
        xhr.send()
        const replies = [
          await fetch('data.json'),
          await fetch(new Request('data.json')),
          new Response(xhr.response),
        ]
        return Promise.all(replies.map(async (reply) => (await reply.json()).from))
      }
      const before = await pool.run(load, [], { scripts: ['counter.js'] })
      history.pushState(null, '', 'other/page')
      const after = await pool.run(load)
      history.pushState(null, '', '/app/page')
      return [before, after, await pool.run(() => (self.importScripts('/app/umd.js'), self.nine))]
    })
    expect(result).toEqual([['app', 'app', 'app'], ['other', 'other', 'other'], 9])
  })
})
