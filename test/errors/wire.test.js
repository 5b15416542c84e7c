// @vitest-environment node
import { runInNewContext } from 'node:vm'
import { expect, it } from 'vitest'
import { reactive, ref } from 'vue'
import { OffloadError } from '../../src/errors/offload-error.ts'
import { fromWire, toWire } from '../../src/errors/wire.ts'

const cross = (thrown) => fromWire(structuredClone(toWire(thrown)))
const FUNCTION = '[uncloneable function]'

it.each([undefined, null, -0, 2n, 'text', [0], new Date(1), /a/g, new Uint8Array([1])])(
  'keeps a thrown %s',
  (value) => {
    expect(cross(value)).toStrictEqual(value)
  },
)

it('keeps the data of a thrown object that is no error', () => {
  const thrown = { status: 401, retry() {}, id: Symbol('id'), tags: new Set(['a', Promise.resolve()]) }
  expect(cross(thrown)).toEqual({
    status: 401,
    retry: FUNCTION,
    id: '[uncloneable symbol]',
    tags: new Set(['a', '[uncloneable object]']),
  })
})

it('keeps the class and fields of errors inside lists, objects and Maps', () => {
  const inner = Object.assign(new RangeError('low'), { code: 7 })
  const { failures, byError } = cross({ failures: [{ inner }], byError: new Map([[inner, 1]]) })
  expect(failures[0].inner).toBeInstanceOf(RangeError)
  expect(failures[0].inner).toMatchObject({ message: 'low', code: 7, stack: inner.stack })
  expect(byError.get(failures[0].inner)).toBe(1)
})

it('keeps cycles and shared objects', () => {
  const error = new Error('x')
  error.config = { adapter() {}, at: new Date() }
  error.response = { config: error.config, error, at: error.config.at }
  const crossed = cross(error)
  expect(crossed.response.config).toBe(crossed.config)
  expect(crossed.response.error).toBe(crossed)
  expect(crossed.response.at).toBe(crossed.config.at)
})

it("reads getters, also those of the error's class, and survives one that throws", () => {
  class ApiError extends Error {
    #status = 404
    get status() {
      return this.#status
    }
    toString() {}
  }
  const details = {
    get broken() {
      throw new Error('no')
    },
    get fine() {
      return 1
    },
  }
  const crossed = cross(Object.assign(new ApiError('gone'), { details }))
  expect([crossed.status, String(crossed), Object.keys(crossed)]).toEqual([404, 'Error: gone', ['details']])
  expect(crossed.details).toEqual({ broken: '[unreadable]', fine: 1 })
})

it('reads through proxies and refs, and leaves out a revoked proxy and a component', () => {
  const { proxy, revoke } = Proxy.revocable({}, {})
  revoke()
  const state = reactive({ rows: [{ id: 1 }], byId: new Map([[1, { n: ref(2) }]]) })
  expect(cross({ state, count: ref(3), proxy, view: { $emit() {} } })).toEqual({
    state: { rows: [{ id: 1 }], byId: new Map([[1, { n: 2 }]]) },
    count: { value: 3 },
    proxy: '[uncloneable object]',
    view: '[uncloneable object]',
  })
})

it('keeps holes, and a field named __proto__ as a field', () => {
  const crossed = cross({ holes: new Array(3), parsed: JSON.parse('{"__proto__":{"admin":true}}') })
  expect(crossed.holes).toStrictEqual(new Array(3))
  expect([Object.keys(crossed.parsed), crossed.parsed.admin]).toEqual([['__proto__'], undefined])
})

it('knows an OffloadError, and an error of another realm', () => {
  const own = cross(new OffloadError('CONFLICT', 'both', { path: 'rows' }))
  expect(own).toBeInstanceOf(OffloadError)
  expect({ ...own }).toEqual({ name: 'OffloadError', code: 'CONFLICT', path: 'rows' })
  const foreign = cross(runInNewContext('Object.assign(new TypeError("far"), { code: "E", retry() {} })'))
  expect(foreign).toMatchObject({ name: 'TypeError', message: 'far', code: 'E', retry: FUNCTION })
})

it('carries a chain that is too deep for structured cloning', () => {
  const chain = Array.from({ length: 20_000 }).reduce((next) => ({ next }), null)
  let depth = 0
  for (let link = cross(chain); link; link = link.next) depth++
  expect(depth).toBe(20_000)
})

it('comes to an end in getters that make objects for ever', () => {
  const endless = () => ({
    get next() {
      return endless()
    },
  })
  expect(toWire(endless())[1].at(-1)).toEqual(['[uncloneable object]'])
})
