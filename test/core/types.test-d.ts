import SWorker, {
  configure,
  connect,
  create,
  createPool,
  run,
  stream,
  type OffloadError,
} from 'pinia-offload/core'
import { expectTypeOf } from 'vitest'

const add = (a: number, b = 1): number => a + b

expectTypeOf(run(() => 'a')).toEqualTypeOf<Promise<string>>()
expectTypeOf(run(async () => 1)).toEqualTypeOf<Promise<number>>()
expectTypeOf(run(add, [1])).toEqualTypeOf<Promise<number>>()
expectTypeOf(run((a, b) => a + b.length, [1, 'b'])).toEqualTypeOf<Promise<number>>()
expectTypeOf(run(() => 1, [], { timeout: 1 })).toEqualTypeOf<Promise<number>>()
expectTypeOf(SWorker.run(add, [1, 2])).toEqualTypeOf<Promise<number>>()
expectTypeOf(createPool({ size: 2 }).run(add, [1, 2])).toEqualTypeOf<Promise<number>>()
// @ts-expect-error An argument is missing.
run(add)
// @ts-expect-error An argument has the wrong type.
run(add, ['1'])
// @ts-expect-error The result is passed in place of the function.
run(add(1))
// @ts-expect-error The option does not exist.
run(add, [1], { timeOut: 1 })
// @ts-expect-error The strategy does not exist.
configure({ balance: 'random' })

async function* repeat(word: string): AsyncGenerator<string> {
  yield word
}
expectTypeOf(stream(repeat, ['a'])).toEqualTypeOf<AsyncIterableIterator<string>>()
// @ts-expect-error It is not a generator.
stream(add, [1])

const worker = create([
  { message: 'add', func: add },
  { message: 'greet', func: async () => 'hello' as string },
])
expectTypeOf(worker.postMessage('add', [1])).toEqualTypeOf<Promise<number>>()
expectTypeOf(worker.postMessage('greet')).toEqualTypeOf<Promise<string>>()
expectTypeOf(worker.postMessage('registered later', [1])).toEqualTypeOf<Promise<unknown>>()
expectTypeOf(worker.postAll()).toEqualTypeOf<Promise<(string | number)[]>>()
expectTypeOf(worker.postAll([[1], []])).toEqualTypeOf<Promise<(string | number)[]>>()
expectTypeOf(worker.postAll(['greet', 'add'])).toEqualTypeOf<Promise<[string, number]>>()
expectTypeOf(worker.postAll([{ message: 'add', args: [1] }])).toEqualTypeOf<Promise<[number]>>()
expectTypeOf(worker.register({ message: 'more', func: add })).toEqualTypeOf<number>()
expectTypeOf(create().postMessage('any', [1])).toEqualTypeOf<Promise<unknown>>()
// @ts-expect-error An argument has the wrong type.
worker.postMessage('add', ['1'])
// @ts-expect-error The arguments are missing.
worker.postMessage('add')

const connection = connect('/worker.js')
expectTypeOf(connection.getWorker()).toEqualTypeOf<Worker>()
connection.on('error', (error) => expectTypeOf(error).toEqualTypeOf<OffloadError>())
connection.on('sum', (data) => expectTypeOf(data).toEqualTypeOf<unknown>())
connection.on('sum', (data: number) => data)
