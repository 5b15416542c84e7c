// Types into the demo through the browser's own input, on a main thread that is slowed down.
import { setTimeout as sleep } from 'node:timers/promises'
import { assertSameResult, inTab, median } from './cases.js'

const SLOWDOWN = 4
const WORD = 'lamp'
const KEY_INTERVAL_MS = 200

const letter = (key) => ({ key, text: key })
const BACKSPACE = { key: 'Backspace', windowsVirtualKeyCode: 8 }

/** Runs in the page. A key's time stamp is from when the browser got it, so its wait in the queue counts. */
function watchKeys() {
  const afterPaint = () => new Promise((resolve) => requestAnimationFrame(() => setTimeout(resolve)))
  let pressedAt
  window.delays = []
  addEventListener('keydown', (event) => (pressedAt = event.timeStamp), true)
  document.querySelector('[type=search]').addEventListener('input', () => {
    const start = pressedAt
    window.delays.push(afterPaint().then(() => performance.now() - start))
  })
}

/** Runs in the page. */
async function untilShown() {
  do await new Promise(requestAnimationFrame)
  while (!document.querySelector('[aria-busy=false]'))
  const alert = document.querySelector('[role=alert]')
  if (alert) throw new Error(alert.textContent)
  return document.querySelector('.summary').textContent
}

/** Keeps a typist's pace, whether or not the page has dealt with the last key. */
async function type({ session, evaluate }, keys) {
  const presses = []
  for (const key of keys) {
    for (const type of ['keyDown', 'keyUp'])
      presses.push(session.send('Input.dispatchKeyEvent', { type, ...key }))
    await sleep(KEY_INTERVAL_MS)
  }
  await Promise.all(presses)
  return evaluate(`(${untilShown})()`)
}

async function measureTyping(tab, { contender, repeats }) {
  const word = [...WORD].map(letter)
  const typeAndErase = async () => [
    await type(tab, word),
    await type(
      tab,
      word.map(() => BACKSPACE),
    ),
  ]
  await tab.evaluate(`(${untilShown})()`)
  await tab.evaluate(`document.querySelector('[value=${contender}]').click()`)
  await tab.evaluate(`(${untilShown})().then(() => document.querySelector('[type=search]').focus())`)
  const fingerprints = await typeAndErase()

  await tab.evaluate(`(${watchKeys})()`)
  await tab.session.send('Emulation.setCPUThrottlingRate', { rate: SLOWDOWN })
  for (let round = 0; round < repeats; round++) await typeAndErase()
  const delays = await tab.evaluate('Promise.all(delays)')
  if (delays.length !== 2 * repeats * WORD.length) throw new Error('Some keys did not reach the search field')
  return { warm: { wall: median(delays), worst: Math.max(...delays) }, fingerprints }
}

export async function measureKeys(openTab, cases, onStart) {
  const results = []
  for (const testCase of cases) {
    onStart(testCase)
    results.push({ ...testCase, ...(await inTab(openTab, (tab) => measureTyping(tab, testCase))) })
  }
  assertSameResult(results)
  return results
}
