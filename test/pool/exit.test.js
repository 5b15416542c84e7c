// @vitest-environment node
import { execFile } from 'node:child_process'
import { promisify } from 'node:util'
import { expect, it } from 'vitest'
import { bundle } from '../support/browser.js'

/** Runs a script in a Node of its own, and gives what it printed once that has exited by itself. */
async function outputOf(script) {
  const code = await bundle({ contents: `import * as core from 'pinia-offload/core'; ${script}` })
  const running = promisify(execFile)(process.execPath, ['--input-type=module'], { timeout: 50_000 })
  running.child.stdin.end(code)
  return (await running).stdout.trim()
}

it.each([
  ['a call', `core.run(() => new Promise((resolve) => setTimeout(resolve, 50, 'done')))`],
  ['a call that logs', `core.run(() => (console.error('working'), 'done'))`],
  ['a call that leaves a timer', `core.run(() => (setInterval(() => {}, 10), 'done'), [], { timeout: 1e6 })`],
  ['an inline call', `core.createPool({ inline: true }).run(() => 'done')`],
  ['a loop that timed out', `core.run(() => { for (;;); }, [], { timeout: 10 }).catch(() => 'done')`],
  [
    'a stream that was left',
    `(async () => { for await (const word of core.stream(() => ['done', 1])) return word })()`,
  ],
  [
    'a call on a warm worker',
    `core.run(() => {}).then(() => core.run(() => new Promise((resolve) => setTimeout(resolve, 50, 'done'))))`,
  ],
])('keeps Node alive for %s, and then lets it exit', async (_, call) => {
  expect(await outputOf(`${call}.then(console.log)`)).toBe('done')
})
