// @vitest-environment node
import { copyFileSync, mkdtempSync, readFileSync, rmSync } from 'node:fs'
import { tmpdir } from 'node:os'
import { join } from 'node:path'
import { expect, it, onTestFinished } from 'vitest'
import { readFlags } from '../../bench/flags.js'
import { assertSameResult } from '../../bench/measure/cases.js'
import { measureSuites } from '../../bench/measure/suites.js'
import { timesOfCall } from '../../bench/measure/trace.js'
import { fingerprint } from '../../bench/page/fingerprint.js'
import { ACTIONS } from '../../bench/plan.js'
import { writeDocs } from '../../bench/report/docs.js'
import { checkTargets } from '../../bench/report/targets.js'
import { reasonToSkip } from '../support/browser-launch.js'

it("charges a call with its own thread's tasks, up to when the page settles", () => {
  const event = (name, ms, fields) => ({ name, ts: ms * 1000, pid: 1, tid: 1, ...fields })
  const task = (ms, length, fields) =>
    event('ThreadControllerImpl::RunTask', ms, { dur: length * 1000, ...fields })
  const marks = [event('start 1', 101), event('answered 1', 151), event('settled 1', 170)]
  const charged = [task(100, 4), task(150, 2), task(160, 7)]
  const others = [task(0, 90), task(105, 40, { tid: 2 }), task(180, 90)]
  expect(timesOfCall([...marks, ...charged, ...others], 1)).toEqual({ block: 7, busy: 13, wall: 50 })
})

it('tells apart states that differ in a value, a key or an order', () => {
  const states = [
    { a: 1, b: 2 },
    { b: 2, a: 1 },
    { a: 1, c: 2 },
    { a: 1, b: 4 },
    [[1], 2],
    [[1, 2]],
    new Map([[1, 3]]),
  ]
  expect(new Set(states.map(fingerprint)).size).toBe(states.length)
  expect(structuredClone(states).map(fingerprint)).toEqual(states.map(fingerprint))
})

it('refuses the figures of contenders that reach different results', () => {
  const plain = { contender: 'plain', fingerprints: [1, 2] }
  expect(() => assertSameResult([plain, { contender: 'offload', fingerprints: [1, 3] }])).toThrow(
    'plain and offload',
  )
})

it('judges only the targets that a run has the figures for', () => {
  const call = (contender, wall) => ({ suite: 'calls', workload: 'add', contender, warm: { wall } })
  expect(checkTargets([call('offload', 3), call('workerpool', 2)])).toMatchObject([
    { name: 'Trivial run / workerpool', ratio: 1.5, met: false },
  ])
})

it('judges each workload and their geometric mean', () => {
  const results = ACTIONS.flatMap((workload) =>
    Object.entries({ copy: 64, offload: workload === 'sort' ? 32 : 1 }).map(([contender, block]) => ({
      ...{ suite: 'actions', workload, contender },
      ...{ warm: { block }, first: {} },
    })),
  )
  const verdicts = checkTargets(results)
  expect(verdicts.filter(({ met }) => !met)).toMatchObject([{ workload: 'sort', ratio: 0.5 }])
  expect(verdicts.at(-1)).toMatchObject({ workload: 'geometric mean', ratio: expect.closeTo(1 / 32, 6) })
})

it.each([
  ['--suite', 'row'],
  ['--sizes', '0'],
  ['--repeats', 'few'],
])('refuses %s %s', (flag, value) => {
  expect(() => readFlags([flag, value])).toThrow(`"${value}"`)
})

it.skipIf(reasonToSkip('chromium'))(
  'runs a page of each kind, and rewrites their part of the docs',
  { timeout: 180_000 },
  async () => {
    const flags = readFlags([
      ...['--sizes=200', '--repeats=1', '--starts=1', '--suite=app,actions,writes,pageCall,http,calls'],
      '--workloads=editCell,filter,readRows,pageCall,transform,add',
    ])
    const run = { command: 'the test', ...(await measureSuites(flags, () => {})) }
    expect(run.failures).toEqual([])
    // The contenders agreed, and this shows that they could have differed.
    const [first, last] = run.results[0].fingerprints
    expect(first).not.toBe(last)

    const folder = mkdtempSync(join(tmpdir(), 'bench-'))
    onTestFinished(() => rmSync(folder, { recursive: true }))
    copyFileSync('docs/performance.md', join(folder, 'performance.md'))
    await writeDocs(run, folder)
    const page = readFileSync(join(folder, 'performance.md'), 'utf8')
    const sections = [...page.matchAll(/<!-- bench:(\w+) -->(.*?)<!-- bench:end -->/gs)]
    const rewritten = sections.filter(([, , text]) => text.includes('`the test`')).map(([, name]) => name)
    expect(rewritten).toEqual(['table', 'actions', 'memory', 'http', 'costs'])
    expect(page).not.toMatch(/NaN|undefined/)
    expect(readFileSync(join(folder, 'performance.svg'), 'utf8')).toMatch(/>Edit a cell<.* ms</s)
  },
)
