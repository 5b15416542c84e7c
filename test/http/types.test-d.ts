import { createHttp, HttpError, type HttpErrorCode, type HttpResponse } from 'pinia-offload/http'
import { expectTypeOf } from 'vitest'

interface Order {
  id: number
  total: number
}
interface Filter {
  page: number
}

const http = createHttp({ baseURL: '/api', headers: { 'X-Version': 2 }, balance: 'round-robin' })
const dataOf = <Data>(response: Promise<HttpResponse<Data>>): Data => response as never

// The type of `data` is unknown, given, or follows from responseType or transform.
expectTypeOf(dataOf(http.get('/a'))).toBeUnknown()
expectTypeOf(dataOf(http.get<Order[]>('/a', { params: {} as Filter }))).toEqualTypeOf<Order[]>()
expectTypeOf(dataOf(http.post<Order>('/a'))).toEqualTypeOf<Order>()
expectTypeOf(dataOf(http.put<Order>('/a', { id: 1 }))).toEqualTypeOf<Order>()
expectTypeOf(dataOf(http.get<string>('/a', { responseType: 'text' }))).toBeString()
expectTypeOf(dataOf(http.get('/a', { responseType: 'text' }))).toBeString()
expectTypeOf(dataOf(http.post('/a', {}, { responseType: 'blob' }))).toEqualTypeOf<Blob>()
expectTypeOf(dataOf(http.request({ url: '/a', responseType: 'arraybuffer' }))).toEqualTypeOf<ArrayBuffer>()
expectTypeOf(dataOf(http.get('/a', { transform: (orders: Order[]) => orders.length }))).toBeNumber()
expectTypeOf(
  dataOf(http.get('/a', { transform: async (orders: Order[]) => orders[0] })),
).toEqualTypeOf<Order>()
expectTypeOf(dataOf(http.get<number>('/a', { transform: (orders: Order[]) => orders.length }))).toBeNumber()
expectTypeOf(dataOf(http.get<number, Order[]>('/a', { transform: (orders) => orders.length }))).toBeNumber()
expectTypeOf(dataOf(http.get('/a', { responseType: 'text', transform: (text) => text.length }))).toBeNumber()
expectTypeOf(
  dataOf(http.request({ url: '/a', responseType: 'blob', transform: (blob) => blob.text() })),
).toBeString()

http.interceptors.request.use(async (config) => {
  config.headers.Authorization = 'Bearer a'
  config.params.lang = 'en'
  return config
})
http.interceptors.response.use(null, (error) => {
  if (!(error instanceof HttpError) || error.config.meta.retried) throw error
  expectTypeOf(error.code).toEqualTypeOf<HttpErrorCode>()
  return http.request({ ...error.config, meta: { retried: true } })
})

// @ts-expect-error A request interceptor must return the request.
http.interceptors.request.use(() => {})
// @ts-expect-error There is no such responseType.
http.get('/a', { responseType: 'stream' })
// @ts-expect-error The transform does not give the type that was asked for.
http.get<string>('/a', { transform: (orders: Order[]) => orders.length })
// @ts-expect-error `workers` belongs to the client.
http.get('/a', { workers: 2 })
// @ts-expect-error A request needs a URL.
http.request({ method: 'GET' })
