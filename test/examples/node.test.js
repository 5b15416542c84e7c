// @vitest-environment node
import { execFile } from 'node:child_process'
import { promisify } from 'node:util'
import { build } from 'esbuild'
import { beforeAll, expect, it } from 'vitest'
import { embedForEsbuild } from '../../scripts/embed.ts'
import { aliases } from '../../scripts/entries.ts'

const outfile = '.tmp/node-example/compare.js'
const runExample = (...args) => promisify(execFile)(process.execPath, [outfile, ...args])

// Bundled from source, so that the test needs no earlier build.
beforeAll(() =>
  build({
    entryPoints: ['examples/node/compare.ts'],
    outfile,
    bundle: true,
    format: 'esm',
    platform: 'node',
    packages: 'external',
    alias: aliases,
    plugins: [embedForEsbuild],
  }),
)

it('compares each action on both threads, and exits by itself', async () => {
  const { stdout, stderr } = await runExample('2000')
  for (const action of ['sort', 'reprice', 'summarise']) {
    expect(stdout).toMatch(new RegExp(`${action} +main thread +\\d+ ms.*\\n +worker +\\d+ ms`))
  }
  expect(stdout).toContain('Both stores hold the same state.')
  expect(stderr).toBe('')
})

it('refuses a count that is not a number', async () => {
  await expect(runExample('many')).rejects.toMatchObject({
    code: 1,
    stderr: expect.stringContaining('"many"'),
  })
})
