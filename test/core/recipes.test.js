// @vitest-environment node
import { expect, it } from 'vitest'
import { describeInBrowsers } from '../support/browser.js'
import { codeIn } from '../support/docs.js'
import { runRecipe } from './recipes.js'

const routes = {
  '/api/orders': '[{}, {}]',
  '/vendor/slugify.js': `function slugify(text) { return text.toLowerCase().replace(' ', '-') }`,
  '/double.js': codeIn('docs/run.md', 'public/double.js'),
}

const FIRST = 'const sum'

describeInBrowsers(
  'the recipes',
  (browser) => {
    it.each([
      ['docs/run.md', [FIRST, '/api/orders', 'const square', 'const pixels', 'slugify', 'const forever'], 6],
      ['docs/run.md', ['function* clock', 'tickForever', 'postAll', 'connect(', 'configure('], 6],
      ['docs/run.md', ['useWorker(', '$worker.run'], 2],
      ['docs/migration.md', ['SWorker.create'], 2],
    ])('of %s print what they promise: %j', async (page, blocks, count) => {
      const { printed, promised } = await runRecipe(browser, page, blocks, { routes })
      expect(printed).toHaveLength(count)
      expect(printed).toEqual(promised)
    })
  },
  { only: 'chromium' },
)
