import { codeIn } from '../support/docs.js'

/** A line such as `console.log(sum) // 3`, whose comment is the value that it prints. */
const SHOWN = /console\.log\((.*)\) \/\/ (.*)/g

/**
 * Runs code blocks of a docs page as one module in a browser, and gives each value that they print beside the
 * value that their comments promise. `blocks` holds a piece of text from each.
 */
export async function runRecipe(browser, page, blocks, { imports = '', routes } = {}) {
  const code = blocks.map((text) => codeIn(page, text)).join('\n')
  const contents = `${imports}
    export const printed = [], promised = []
    ${code.replace(SHOWN, 'printed.push($1), promised.push($2)')}`
  const tab = await browser.openFixture({ contents }, { routes })
  return tab.page.evaluate(() => ({ printed: window.fixture.printed, promised: window.fixture.promised }))
}
