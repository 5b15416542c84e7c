import { accessSync, constants } from 'node:fs'
import { delimiter, join } from 'node:path'
import puppeteer from 'puppeteer-core'
import { launchWebKit } from './webkit-launch.js'

// The browsers are set up to talk to nothing but the page under test.
const BROWSERS = {
  chromium: {
    setting: 'CHROMIUM_PATH',
    commands: ['chromium', 'chromium-browser', 'google-chrome', 'google-chrome-stable'],
    options: {
      browser: 'chrome',
      args: [
        '--disable-background-networking',
        '--disable-component-update',
        '--disable-domain-reliability',
        '--disable-gpu',
        '--disable-quic',
        '--disable-sync',
        '--no-first-run',
        '--no-pings',
        // Some of Chromium's own services ignore the flags above, but none gets by without a name lookup.
        '--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE localhost, EXCLUDE 127.0.0.1',
        // Chromium refuses to start as root with its sandbox on. Everyone else keeps the protection.
        ...(process.getuid?.() === 0 ? ['--no-sandbox'] : []),
      ],
    },
  },
  firefox: {
    setting: 'FIREFOX_PATH',
    commands: ['firefox-esr', 'firefox'],
    options: {
      browser: 'firefox',
      extraPrefsFirefox: {
        'app.normandy.enabled': false,
        'app.update.enabled': false,
        'browser.region.update.enabled': false,
        'datareporting.healthreport.uploadEnabled': false,
        'datareporting.policy.dataSubmissionEnabled': false,
        'extensions.systemAddon.update.enabled': false,
        'extensions.update.enabled': false,
        'media.gmp-manager.updateEnabled': false,
        'network.captive-portal-service.enabled': false,
        'network.connectivity-service.enabled': false,
        'network.dns.disabled': true,
        'toolkit.telemetry.enabled': false,
      },
    },
  },
  webkit: { setting: 'WEBKIT_DRIVER_PATH', commands: ['WebKitWebDriver'] },
}

export const BROWSER_NAMES = Object.keys(BROWSERS)

function isExecutable(file) {
  try {
    accessSync(file, constants.X_OK)
    return true
  } catch {
    return false
  }
}

/** The browser's executable, from its setting or else from PATH; undefined when there is none. */
export function findBrowser(name) {
  const { setting, commands } = BROWSERS[name]
  if (process.env[setting]) return process.env[setting]
  const folders = (process.env.PATH ?? '').split(delimiter).filter(Boolean)
  return commands.flatMap((command) => folders.map((folder) => join(folder, command))).find(isExecutable)
}

export const whyMissing = (name) => `${name} is not on PATH and ${BROWSERS[name].setting} is not set`

export function launchBrowser(name, { args = [], ...overrides } = {}) {
  const executablePath = findBrowser(name)
  if (!executablePath) throw new Error(whyMissing(name))
  if (name === 'webkit') return launchWebKit(executablePath)
  const { options } = BROWSERS[name]
  return puppeteer.launch({
    ...options,
    executablePath,
    args: [...(options.args ?? []), ...args],
    timeout: 120_000,
    ...overrides,
  })
}

/** Why this browser's tests cannot run, or undefined when they can. */
export function reasonToSkip(name) {
  const chosen = process.env.BROWSERS?.split(',') ?? BROWSER_NAMES
  if (!chosen.includes(name)) return `BROWSERS=${process.env.BROWSERS} leaves it out`
  if (!findBrowser(name)) return whyMissing(name)
}
