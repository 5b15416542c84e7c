// @vitest-environment node
import { beforeAll, expect, it } from 'vitest'
import { describeInBrowsers } from '../support/browser.js'

const contents = `
  export { default as theirs } from 'simple-web-worker'
  export { default as ours } from 'pinia-offload/core'
  export const actions = () => [
    { message: 'greet', func: (name = 'you') => 'Hello, ' + name },
    { message: 'add', func: function (a = 1, b = 2) { return a + b } },
    { message: 'echo', func: (value = 'default') => value },
  ]`

/** Each gets a library and fresh actions. */
const CALLS = {
  'run with no arguments': [({ run }) => run(() => 'hi'), 'hi'],
  'run with arguments': [({ run }) => run((a, b) => [b, a], [1, { b: null }]), [{ b: null }, 1]],
  'run with no result': [async ({ run }) => typeof (await run(() => {})), 'undefined'],
  'run with built-in types': [
    async ({ run }) => {
      const [date, map, bytes] = await run(
        (...all) => all,
        [new Date(5), new Map([[1, 2]]), new Uint8Array([3])],
      )
      return [date.getTime(), map.get(1), bytes[0]]
    },
    [5, 2, 3],
  ],
  'run of sloppy code': [({ run }) => run(new Function('for (i = 0; i < 3; i++); return i')), 3],
  'run that posts its result': [({ run }) => run((n) => void self.postMessage(n * 2), [4]), 8],
  'run that reaches the global through this': [
    ({ run }) =>
      run(function () {
        this.text = this.btoa('a')
        return this.text
      }),
    'YQ==',
  ],
  'create with nothing': [({ create }) => create().actions, []],
  'actions is the given array': [({ create }, actions) => create(actions).actions === actions, true],
  'the last duplicate wins': [
    ({ create }, actions) => create([...actions, { message: 'add', func: () => 'last' }]).postMessage('add'),
    'last',
  ],
  'postMessage with defaults, too few and too many arguments': [
    ({ create }, actions) =>
      Promise.all([undefined, [], [5], [5, 6, 7]].map((args) => create(actions).postMessage('add', args))),
    [3, 3, 7, 11],
  ],
  'postAll with nothing': [({ create }, actions) => create(actions).postAll(), ['Hello, you', 3, 'default']],
  'postAll with []': [({ create }, actions) => create(actions).postAll([]), ['Hello, you', 3, 'default']],
  'postAll with no actions': [({ create }) => create().postAll(), []],
  'postAll with messages': [
    ({ create }, actions) => create(actions).postAll(['add', 'greet', 'add']),
    [3, 'Hello, you', 3],
  ],
  'postAll with messages and arguments': [
    ({ create }, actions) =>
      create(actions).postAll([
        { message: 'echo', args: [null] },
        { message: 'echo', args: [] },
      ]),
    [null, 'default'],
  ],
  'postAll with argument lists': [
    ({ create }, actions) => create(actions).postAll([['Ada'], [], [null]]),
    ['Hello, Ada', 3, null],
  ],
  'postAll with duplicates': [
    ({ create }) =>
      create([
        { message: 'a', func: () => 1 },
        { message: 'a', func: () => 2 },
      ]).postAll(),
    [2, 2],
  ],
  'register one, a list, and a taken message': [
    async ({ create }, [greet, ...rest]) => {
      const worker = create()
      const counts = [greet, rest, [], { message: 'add', func: () => 'again' }].map((given) =>
        worker.register(given),
      )
      return [counts, await worker.postMessage('add')]
    },
    [[1, 3, 3, 3], 3],
    1,
  ],
  'unregister one, a list, and an unknown message': [
    async ({ create }, actions) => {
      const worker = create(actions)
      return [
        ['greet', ['echo', 'other'], 'greet'].map((given) => worker.unregister(given)),
        await worker.postAll(),
      ]
    },
    [[2, 1, 1], [3]],
    2,
  ],
}

describeInBrowsers('beside simple-web-worker 1.2.0', (browser) => {
  let tab
  beforeAll(async () => (tab = await browser.openFixture({ contents })))

  const outcomeOf = (library, call) =>
    tab.page.evaluate(`(async () => {
      let warnings = 0
      console.warn = () => warnings++
      return { result: await (${call})(fixture.${library}, fixture.actions()), warnings }
    })()`)

  it.each(Object.keys(CALLS))('gives the same for: %s', async (name) => {
    const [call, result, warnings = 0] = CALLS[name]
    expect(await outcomeOf('theirs', call)).toEqual({ result, warnings })
    expect(await outcomeOf('ours', call)).toEqual({ result, warnings })
  })
})
