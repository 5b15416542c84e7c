// @vitest-environment node
import { spawnSync } from 'node:child_process'
import { expect, it } from 'vitest'
import { cleanEnv } from './package.js'

function testWithoutBrowsers(settings) {
  const args = ['node_modules/vitest/vitest.mjs', 'run', 'support/browser.test.js', 'worker/base.test.js']
  const unset = [
    'PATH',
    'BROWSERS',
    'CHROMIUM_PATH',
    'FIREFOX_PATH',
    'WEBKIT_DRIVER_PATH',
    'REQUIRE_BROWSERS',
  ]
  const env = Object.fromEntries(Object.entries(cleanEnv).filter(([name]) => !unset.includes(name)))
  return spawnSync(process.execPath, args, { env: { ...env, NO_COLOR: '1', ...settings }, encoding: 'utf8' })
}

it('runs the other tests when no browser is on PATH, and says what it skipped', () => {
  const { status, stdout, stderr } = testWithoutBrowsers()
  expect(stdout).toMatch(/Tests +\d+ passed \| \d+ skipped/)
  expect(stderr).toContain('Tests in chromium are skipped: chromium is not on PATH')
  expect(stderr).toContain('Tests in firefox are skipped: firefox is not on PATH')
  expect(status).toBe(0)
})

it('fails instead under REQUIRE_BROWSERS', () => {
  const { status, stderr } = testWithoutBrowsers({ REQUIRE_BROWSERS: '1' })
  expect(stderr).toContain('REQUIRE_BROWSERS allows no skip')
  expect(status).toBe(1)
})
