import { EventEmitter } from 'node:events'
import { setTimeout as delay } from 'node:timers/promises'

/** WebDriver's codes for keys that are no characters. */
const KEYS = {
  Backspace: '\uE003',
  Tab: '\uE004',
  Enter: '\uE007',
  Escape: '\uE00C',
  Space: ' ',
  End: '\uE010',
  Home: '\uE011',
  ArrowLeft: '\uE012',
  ArrowUp: '\uE013',
  ArrowRight: '\uE014',
  ArrowDown: '\uE015',
}

const toSource = (value) => JSON.stringify(value) ?? 'undefined'

/** A function called with `args`, or an expression as it is. */
const toCall = (fn, args, ...first) =>
  typeof fn === 'string' ? fn : `(${fn})(${[...first, ...args.map(toSource)]})`

const find = (selector) => `document.querySelector(${toSource(selector)})`

/** Runs in the page, and keeps its errors and warnings for `collect`. */
function watchConsole() {
  if (window.__logged) return
  const logged = (window.__logged = [])
  for (const type of ['error', 'warn']) console[type] = (...parts) => logged.push([type, parts.join(' ')])
  window.addEventListener('error', ({ message }) => logged.push(['error', message]))
  window.addEventListener('unhandledrejection', ({ reason }) => logged.push(['error', String(reason)]))
}

/**
 * WebDriver has no console, and cannot run a script before the page's own. A page is therefore watched from when it
 * has loaded, unless its code starts with this.
 */
export const WATCH_CONSOLE = `(${watchConsole})();`

/**
 * Runs in the page. Answers within 100 ms even if the work goes on, because no other command can run meanwhile.
 * As with Chromium, a result crosses as JSON.
 */
function collect(id, start, done) {
  const outcomes = (window.__outcomes ??= {})
  outcomes[id] ??= new Promise((resolve) => resolve(start()))
    .then((value) => JSON.stringify({ value }))
    .catch((error) => JSON.stringify({ error: `${error}\n${error?.stack}` }))
  // The first `setTimeout` is kept, since a test may replace it.
  const later = new Promise((resolve) => (window.__setTimeout ??= setTimeout.bind(window))(resolve, 100, ''))
  Promise.race([outcomes[id], later]).then((outcome) => done([outcome, window.__logged.splice(0)]))
}

/** The part of Puppeteer's page that the tests use. `send(method, path, body)` gives a command to its window. */
export class WebKitPage extends EventEmitter {
  #send
  #closed = false
  #lastId = 0

  constructor(send) {
    super()
    this.#send = send
  }

  keyboard = {
    press: (key) => this.#strike([KEYS[key] ?? key]),
    type: (text) => this.#strike([...text]),
  }

  #strike(keys) {
    const actions = keys.flatMap((value) => ['keyDown', 'keyUp'].map((type) => ({ type, value })))
    return this.#send('POST', '/actions', { actions: [{ type: 'key', id: 'keyboard', actions }] })
  }

  goto = (url) => this.#send('POST', '/url', { url }).then(() => this.evaluate('0'))
  reload = () => this.#send('POST', '/refresh', {}).then(() => this.evaluate('0'))
  isClosed = () => this.#closed

  async close() {
    this.#closed = true
    await this.#send('DELETE', '/window')
  }

  async setViewport({ width, height }) {
    const [sides, bars] = await this.evaluate(() => [outerWidth - innerWidth, outerHeight - innerHeight])
    // With no window manager, a window has the focus only under the pointer, which rests in the screen's middle.
    const [x, y] = await this.evaluate(() => [screen.width / 2 - 200, screen.height / 2 - 200])
    await this.#send('POST', '/window/rect', { x, y, width: width + sides, height: height + bars })
  }

  async evaluate(fn, ...args) {
    const id = ++this.#lastId
    let start = `() => (${toCall(fn, args)}\n)`
    for (;;) {
      const script = `${WATCH_CONSOLE}(${collect})(${id}, ${start}, arguments[0])`
      const [outcome, logged] = await this.#send('POST', '/execute/async', { script, args: [] })
      for (const [type, text] of logged) this.emit('console', { type: () => type, text: () => text })
      if (outcome) {
        const { value, error } = JSON.parse(outcome)
        if (error) throw new Error(error)
        return value
      }
      start = `() => { throw new Error('The page has navigated') }`
    }
  }

  $eval = (selector, fn, ...args) => this.evaluate(toCall(fn, args, find(selector)))

  $$eval = (selector, fn, ...args) =>
    this.evaluate(toCall(fn, args, `[...document.querySelectorAll(${toSource(selector)})]`))

  async $(selector) {
    const handle = { evaluate: (...call) => this.$eval(selector, ...call) }
    return (await this.evaluate(`!!${find(selector)}`)) ? handle : null
  }

  /** The test's own time limit ends a wait in vain, by closing the page. */
  async waitForFunction(fn, _options, ...args) {
    while (!(await this.evaluate(`Promise.resolve(${toCall(fn, args)}).then(Boolean)`))) await delay(20)
  }

  async waitForSelector(selector, { hidden } = {}) {
    await this.waitForFunction(hidden ? `!${find(selector)}?.getClientRects().length` : find(selector))
    return this.$(selector)
  }

  focus = (selector) => this.$eval(selector, (element) => element.focus())

  async click(selector) {
    const element = await this.#send('POST', '/element', { using: 'css selector', value: selector })
    await this.#send('POST', `/element/${Object.values(element)[0]}/click`, {})
  }

  async type(selector, text) {
    await this.focus(selector)
    await this.keyboard.type(text)
  }

  select(selector, value) {
    const choose = (element, value) => {
      element.value = value
      for (const type of ['input', 'change']) element.dispatchEvent(new Event(type, { bubbles: true }))
    }
    return this.$eval(selector, choose, value)
  }
}
