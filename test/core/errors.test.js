// @vitest-environment node
import { expect, it } from 'vitest'
import { describeEverywhere } from './everywhere.js'

const saying = (text) => expect.stringContaining(text)

describeEverywhere('an error that the function throws', (attempt) => {
  it('arrives with its class, name, message, stack, cause and own fields', async () => {
    const result = await attempt(async ({ run }) => {
      const error = await run(function checkStock() {
        class OutOfStock extends RangeError {
          name = 'OutOfStock'
          items = new Map([['pen', 2n]])
          retry = () => {}
        }
        throw new OutOfStock('No pens', { cause: new TypeError('inner', { cause: 7 }) })
      }).catch((error) => error)
      const { name, message, stack, cause, items, retry } = error
      return {
        classes: [error instanceof RangeError, cause instanceof TypeError, items.get('pen') === 2n],
        fields: [name, message, cause.message, cause.cause, retry],
        keys: Object.keys(error),
        stack,
      }
    })
    expect(result).toEqual({
      classes: [true, true, true],
      fields: ['OutOfStock', 'No pens', 'inner', 7, '[uncloneable function]'],
      keys: ['name', 'items', 'retry'],
      stack: saying('checkStock'),
    })
  })

  it('may be an AggregateError, a DOMException, its own cause, or no error at all', async () => {
    const result = await attempt(async ({ run }) => {
      const thrown = (make) =>
        run((given) => Promise.reject(given()), [make]).then(
          () => 'resolved',
          (error) => error,
        )
      const many = await thrown(
        () => new AggregateError([Object.assign(new URIError('a'), { id: 1 }), 2], 'all'),
      )
      const dom = await thrown(() => new DOMException('gone', 'NotFoundError'))
      const loop = await thrown(() => {
        const error = new Error('loop')
        return (error.cause = error)
      })
      return [
        [
          many instanceof AggregateError,
          many.message,
          many.errors[0] instanceof URIError,
          many.errors[0].id,
          many.errors[1],
        ],
        [dom instanceof DOMException, dom.name, dom.message, dom.code],
        [loop.message, loop.cause === loop],
        [await thrown(() => ({ status: 4 })), await thrown(() => 0), (await thrown(() => {})) === undefined],
      ]
    })
    expect(result).toEqual([
      [true, 'all', true, 1, 2],
      [true, 'NotFoundError', 'gone', 8],
      ['loop', true],
      [{ status: 4 }, 0, true],
    ])
  })

  it('loses only the parts that cannot cross, at any depth', async () => {
    const result = await attempt(async ({ run }) => {
      const error = await run(() => {
        const response = { status: 422, data: [{ at: new Date(5) }], config: { validateStatus() {} } }
        response.byField = new Map([['name', { error: new TypeError('taken'), retry() {} }]])
        throw Object.assign(new Error('Refused'), { response })
      }).catch((error) => error)
      const { status, data, config, byField } = error.response
      return [status, data[0].at.getTime(), config, byField.get('name').error instanceof TypeError]
    })
    expect(result).toEqual([422, 5, { validateStatus: '[uncloneable function]' }, true])
  })

  it('stays a ReferenceError when no missing name caused it', async () => {
    const error = await attempt(({ run, failure }) =>
      failure(
        run(() => {
          const read = () => early
          const early = read()
        }),
      ),
    )
    expect(error.name).toBe('ReferenceError')
  })
})

describeEverywhere('MISSING_SCOPE', (attempt) => {
  it('names what the worker lacks, gives the fix, and spares the worker', async () => {
    const { errors, sameWorker } = await attempt(async ({ pool, failure, workerId }) => {
      const [helper, name, _this, _objectSpread] = []
      const __vi_import_0__ = {}
      class Child extends Array {
        #secret
        viaSuper() {
          return super.length
        }
        viaPrivate() {
          return this.#secret
        }
        viaArrow = () => this.count * 2
        viaThis() {
          return this.total()
        }
      }
      const child = new Child()
      const calls = [
        [() => helper()],
        [async () => (await null, name)],
        [() => _this.rows],
        [() => _objectSpread({})],
        [() => __vi_import_0__.sortBy([])],
        [(given) => given(), [() => helper]],
        [child.viaSuper],
        [child.viaPrivate],
        [child.viaArrow],
        [child.viaThis],
      ]
      const before = await workerId(pool)
      const errors = await Promise.all(calls.map((call) => failure(pool.run(...call))))
      return { errors, sameWorker: before === (await workerId(pool)) }
    })
    const names = 'helper name _this _objectSpread sortBy helper super #secret this.count this.total'.split(
      ' ',
    )
    expect(errors).toMatchObject(
      names.map((name) => ({ code: 'MISSING_SCOPE', message: saying(`"${name}"`) })),
    )
    expect(errors[0].message).toContain('Pass it as an argument')
    expect(sameWorker).toBe(true)
  })
})

describeEverywhere('NOT_CLONEABLE', (attempt) => {
  it.each(['cold', 'warm'])('gives the path in an argument (%s)', async (state) => {
    const errors = await attempt(async ({ pool, failure, vue }, state) => {
      if (state === 'warm') await pool.run(() => {})
      const bad = [
        vue.reactive({ rows: [{}, { onClick() {} }] }),
        { byId: new Map([['a', { later: Promise.resolve() }]]) },
        Symbol('id'),
      ]
      const errors = []
      for (const arg of bad) errors.push(await failure(pool.run(() => {}, [1, arg])))
      return errors
    }, state)
    const paths = ['args[1].rows[1].onClick', '[...args[1].byId][0][1].later', 'args[1]']
    expect(errors).toMatchObject(
      paths.map((path) => ({ code: 'NOT_CLONEABLE', path, message: saying(path) })),
    )
  })

  it('gives the path in a result, a message and a yielded value', async () => {
    const errors = await attempt(({ pool, failure, collect }) =>
      Promise.all([
        failure(pool.run(() => ({ list: [() => {}] }))),
        failure(pool.run(() => postMessage({ done() {} }), [], { onMessage() {} })),
        failure(collect(pool.stream(() => [{ tags: new WeakSet() }]))),
      ]),
    )
    expect(errors.map(({ code, path }) => [code, path])).toEqual([
      ['NOT_CLONEABLE', 'result.list[0]'],
      ['NOT_CLONEABLE', 'message.done'],
      ['NOT_CLONEABLE', 'yielded.tags'],
    ])
  })

  it('never hangs or gives a wrong value on data that is nested too deeply to clone', async () => {
    const outcomes = await attempt(async ({ pool }) => {
      const nest = (depth) => Array.from({ length: depth }).reduce((next) => ({ next }), null)
      const depthOf = (list) => {
        let depth = 0
        for (; list; list = list.next) depth++
        return depth
      }
      const outcomes = []
      for (let depth = 500; depth < 100_000; depth = Math.ceil(depth * 1.3)) {
        for (const call of [
          () => pool.run(depthOf, [nest(depth)]),
          () => pool.run(nest, [depth]).then(depthOf),
        ]) {
          outcomes.push(
            await call().then(
              (found) => found === depth,
              (error) => error.code,
            ),
          )
        }
      }
      return [...new Set(outcomes)]
    })
    expect([true, 'NOT_CLONEABLE', 'WORKER_FAILED']).toEqual(expect.arrayContaining(outcomes))
  })
})

describeEverywhere('INVALID_CALL', (attempt) => {
  it.each([
    ['pass fn, not fn()', ({ run }) => run(Math.abs(1))],
    ['of type Promise', ({ run }) => run((async () => {})())],
    ['must be an array, but is 1', ({ run }) => run((n) => n, 1)],
    ['"max" is a bound or native function', ({ run }) => run(Math.max, [1])],
    ['is a bound or native function', ({ run }) => run((helper) => helper(), [function () {}.bind(null)])],
    ['unknown option "timeOut"', ({ run }) => run(() => {}, [], { timeOut: 1 })],
    ['"timeout" must be a number', ({ run }) => run(() => {}, [], { timeout: NaN })],
    ['"signal" must be an AbortSignal', ({ run }) => run(() => {}, [], { signal: new AbortController() })],
    ['"scripts" must be an array of URLs', ({ run }) => run(() => {}, [], { scripts: 'lib.js' })],
    ['"pool" must be a pool', ({ run }) => run(() => {}, [], { pool: {} })],
    ['the options must be an object', ({ pool }) => pool.run(() => {}, [], null)],
    ['Use stream()', ({ run }) => run(function* () {})],
    ['Use run()', ({ stream }) => stream(() => 1).next()],
    ['"size" must be a whole number, 1 or more', ({ createPool }) => createPool({ size: 0 })],
    ['"balance" must be "least-busy" or', ({ configure }) => configure({ balance: 'random' })],
  ])('says: %s', async (text, misuse) => {
    const scenario = new Function('tools', `return tools.failure(() => (${misuse})(tools))`)
    expect(await attempt(scenario)).toMatchObject({ code: 'INVALID_CALL', message: saying(text) })
  })
})
