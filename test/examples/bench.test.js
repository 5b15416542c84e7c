// @vitest-environment node
import { mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs'
import { tmpdir } from 'node:os'
import { join } from 'node:path'
import { expect, it, onTestFinished } from 'vitest'
import { measureSuites } from '../../bench/measure/suites.js'
import { timesOfCall } from '../../bench/measure/trace.js'
import { fingerprint } from '../../bench/page/fingerprint.js'
import { readFlags } from '../../bench/plan.js'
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

it('judges only the targets that a run has both figures for', () => {
  const call = (contender, wall) => ({ suite: 'calls', workload: 'add', contender, warm: { wall } })
  expect(checkTargets([call('offload', 3), call('comlink', 2), call('useWebWorkerFn', 600)])).toMatchObject([
    { name: 'Call / useWebWorkerFn', ratio: 0.005, met: true },
    { name: 'Call / bare Comlink', ratio: 1.5, met: false },
  ])
})

it.each([
  ['--suite', 'row'],
  ['--sizes', '0'],
  ['--repeats', 'few'],
])('refuses %s %s', (flag, value) => {
  expect(() => readFlags([flag, value])).toThrow(`"${value}"`)
})

it.skipIf(reasonToSkip('chromium'))(
  'runs every contender, and writes the docs',
  { timeout: 180_000 },
  async () => {
    const flags = readFlags(['--sizes=200', '--repeats=1', '--workloads=filter,transform,add'])
    const run = { command: 'npm run bench', ...(await measureSuites(flags, () => {})) }
    const fingerprints = run.results
      .filter(({ suite }) => suite === 'rows')
      .map((result) => result.fingerprints[2])
    // The four that run the action agree, and the floor, which runs none, shows that they could have differed.
    expect(fingerprints.map((value) => value === fingerprints[0])).toEqual([true, true, true, true, false])

    const folder = mkdtempSync(join(tmpdir(), 'bench-'))
    onTestFinished(() => rmSync(folder, { recursive: true }))
    writeFileSync(
      join(folder, 'performance.md'),
      'Before\n\n<!-- bench:start -->\nstale\n<!-- bench:end -->\n\nAfter\n',
    )
    await writeDocs(run, folder)
    const page = readFileSync(join(folder, 'performance.md'), 'utf8')
    expect(page).toMatch(/^Before\n.*Copying bridge.*workerpool.*### Targets.*\nAfter\n$/s)
    expect(page).not.toMatch(/stale|NaN|undefined/)
    expect(readFileSync(join(folder, 'performance.svg'), 'utf8')).toMatch(/>filter<.* ms</s)
  },
)
