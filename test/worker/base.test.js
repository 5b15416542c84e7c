// @vitest-environment node
import { expose, transfer, wrap } from 'comlink'
import { expect, it, onTestFinished } from 'vitest'
import { startBase } from '../../src/worker/base.ts'

// The base answers Comlink by hand, so a new Comlink whose messages differ has to fail here.

const double = (bytes) => bytes.map((byte) => byte * 2)

/** Calls what `serve` puts on a port through Comlink's `wrap`, and gives the result and the message that bore it. */
async function callThrough(serve) {
  const { port1, port2 } = new MessageChannel()
  onTestFinished(() => port1.close())
  let answer
  port1.addEventListener('message', ({ data }) => (answer = data))
  serve(port2)
  const bytes = new Uint8Array([1, 2])
  const result = await wrap(port1)(transfer([1, 'math', 'double', bytes], [bytes.buffer]))
  return { result, left: bytes.length, answer: { ...answer, id: typeof answer.id } }
}

it("answers Comlink's wrap with the message that its expose sends", async () => {
  const math = () => ({ double: (bytes) => ({ value: double(bytes) }) })
  const ours = await callThrough((port) => startBase({ port, runtimes: { math } }))
  const theirs = await callThrough((port) => expose((call) => ({ value: double(call[3]) }), port))
  expect(ours).toEqual(theirs)
  expect(ours).toMatchObject({ result: { value: new Uint8Array([2, 4]) }, left: 0 })
})
