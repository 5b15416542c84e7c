import { spawn } from 'node:child_process'
import { once } from 'node:events'
import { createServer } from 'node:net'
import { createInterface } from 'node:readline'
import { setTimeout as delay } from 'node:timers/promises'
import { WebKitPage } from './webkit-page.js'

async function freePort() {
  const server = createServer().listen(0, '127.0.0.1')
  await once(server, 'listening')
  const { port } = server.address()
  await new Promise((resolve) => server.close(resolve))
  return port
}

/** WebKitGTK has no headless mode, so it gets a screen that nobody sees. */
async function startScreen() {
  const args = ['-displayfd', '1', '-nolisten', 'tcp', '-screen', '0', '1600x1200x24', '-terminate']
  const screen = spawn('Xvfb', args, { stdio: ['ignore', 'pipe', 'ignore'] })
  await once(screen, 'spawn')
  const [number] = await once(createInterface(screen.stdout), 'line')
  return { screen, display: `:${number}` }
}

/**
 * Starts WebKit through its WebDriver server. Puppeteer cannot drive it, so this gives the small part of a
 * Puppeteer browser that the tests use.
 */
export async function launchWebKit(driverPath) {
  const [{ screen, display }, port] = await Promise.all([startScreen(), freePort()])
  const driver = spawn(driverPath, [`--port=${port}`, '--host=127.0.0.1'], {
    // The last two spare it a search for desktop services, and OpenGL in software.
    env: {
      ...process.env,
      DISPLAY: display,
      GDK_BACKEND: 'x11',
      NO_AT_BRIDGE: '1',
      WEBKIT_DISABLE_COMPOSITING_MODE: '1',
    },
    stdio: 'ignore',
  })
  // The browser ends with its screen.
  function close() {
    process.off('exit', close)
    driver.kill()
    screen.kill()
  }
  process.on('exit', close)

  async function request(method, path, body) {
    const response = await fetch(`http://127.0.0.1:${port}${path}`, { method, body: JSON.stringify(body) })
    const { value } = await response.json()
    if (!response.ok) throw new Error(`WebKit: ${method} ${path}: ${value.error}. ${value.message}`)
    return value
  }

  async function startSession() {
    await once(driver, 'spawn')
    while (!(await request('GET', '/status').catch(() => false))) {
      if (driver.exitCode !== null) throw new Error(`${driverPath} exited with code ${driver.exitCode}`)
      await delay(20)
    }
    const alwaysMatch = { timeouts: { script: null } }
    return (await request('POST', '/session', { capabilities: { alwaysMatch } })).sessionId
  }

  const session = await startSession().catch((error) => {
    close()
    throw error
  })
  const send = (method, path, body) => request(method, `/session/${session}${path}`, body)
  const firstWindow = await send('GET', '/window')
  let current = firstWindow
  let last = Promise.resolve()

  /** A session has one current window, so commands take turns. */
  function sendTo(handle, ...command) {
    const result = last.then(async () => {
      if (current !== handle) await send('POST', '/window', { handle })
      current = handle
      return send(...command)
    })
    last = result.catch(() => {})
    return result
  }

  return {
    close: () => send('DELETE', '').finally(close),
    async newPage() {
      const { handle } = await sendTo(firstWindow, 'POST', '/window/new', { type: 'window' })
      return new WebKitPage((...command) => sendTo(handle, ...command))
    },
  }
}
