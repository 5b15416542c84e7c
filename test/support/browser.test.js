// @vitest-environment node
import { expect, it } from 'vitest'
import { describeInBrowsers } from './browser.js'

// Other suites assert that `errors` is empty and that a policy holds, which proves nothing unless these work.
describeInBrowsers('the browser harness', (browser) => {
  it('collects console errors and uncaught ones', async () => {
    const { errors } = await browser.openFixture({
      contents: `console.error('logged'); reportError(new Error('uncaught'))`,
    })
    await expect.poll(() => errors).toEqual(['logged', expect.stringContaining('uncaught')])
  })

  it('serves a fixture with its routes and under its policy', async () => {
    const contents = `
      export const reply = await (await fetch('/data.json')).json()
      export let evalError
      try { new Function('') } catch (error) { evalError = error.name }`
    const { page } = await browser.openFixture(
      { contents },
      { headers: { 'content-security-policy': "default-src 'self'" }, routes: { '/data.json': '[1]' } },
    )
    expect(await page.evaluate(() => ({ ...window.fixture }))).toEqual({ reply: [1], evalError: 'EvalError' })
  })
})
