import { codeIn } from '../support/docs.js'

/** A line such as `console.log(sum) // 3`, whose comment is the value that it prints. */
const SHOWN = /console\.log\((.*)\) \/\/ (.*)/g

const NAMED_IMPORTS = /^import \{ (.*) \} from (.*)$/gm

/** Each block shows its own imports, but one module may import a name only once. */
function withEachImportOnce(code) {
  const imports = [...code.matchAll(NAMED_IMPORTS)].flatMap(([, names, from]) =>
    names.split(', ').map((name) => `import { ${name} } from ${from}`),
  )
  return [...new Set(imports), code.replace(NAMED_IMPORTS, '')].join('\n')
}

/**
 * Runs code blocks of a docs page as one module in a browser, and gives each value that they print beside the
 * value that their comments promise. `blocks` holds a piece of text from each.
 */
export async function runRecipe(browser, page, blocks, { routes } = {}) {
  const code = withEachImportOnce(blocks.map((text) => codeIn(page, text)).join('\n'))
  const contents = `
    export const printed = [], promised = []
    ${code.replace(SHOWN, 'printed.push($1), promised.push($2)')}`
  const tab = await browser.openFixture({ contents, loader: 'ts' }, { routes })
  return tab.page.evaluate(() => ({ printed: window.fixture.printed, promised: window.fixture.promised }))
}
