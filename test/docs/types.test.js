// @vitest-environment node
import { execFile } from 'node:child_process'
import { mkdirSync, readdirSync, rmSync, writeFileSync } from 'node:fs'
import { dirname, join, resolve } from 'node:path'
import { beforeAll, expect, it } from 'vitest'
import { aliases } from '../../scripts/entries.ts'
import { snippetsOf } from './snippets.js'

const FOLDER = resolve('.tmp/snippets')
const PAGES = ['README.md', ...readdirSync('docs').map((name) => `docs/${name}`)].filter((page) =>
  page.endsWith('.md'),
)

/** These lean on Nuxt's auto-imports, so test/package/install/nuxt.test.js checks them in a Nuxt app. */
const NUXT_FILE = /^(app\/|nuxt\.config)/
/** A snippet may import a file or a package that only the reader's app has. */
const FOREIGN_IMPORT = /TS(2307|2882): .* '(?!(pinia|pinia-offload|vue|vuex)['/])/

const isTyped = ({ path, code }) => path.endsWith('.ts') || code.includes('lang="ts"')
const snippets = PAGES.flatMap((page) =>
  snippetsOf(page)
    .filter(({ path }) => !NUXT_FILE.test(path))
    .map((snippet) => ({ ...snippet, page, file: `${page}/${snippet.path}` })),
)

/** A mistake in each run shows that the checker has read the files, and knows the library's types. */
const mistake = (path) => ({
  ...{ page: 'mistake', file: path, path, line: 0 },
  code: `import { run } from 'pinia-offload/core'; (await run(() => 1)).toUpperCase()`,
})

function write(path, text) {
  mkdirSync(dirname(join(FOLDER, path)), { recursive: true })
  writeFileSync(join(FOLDER, path), text)
}

beforeAll(() => {
  rmSync(FOLDER, { recursive: true, force: true })
  for (const { file, code } of [...snippets, mistake('mistake.js'), mistake('mistake.ts')]) write(file, code)
})

/** What vue-tsc finds wrong with `checked`, each by its line on the page. */
async function errorsIn(checked, options) {
  const paths = { ...aliases, vuex: resolve('node_modules/vuex/types/index.d.ts') }
  const compilerOptions = {
    ...{ allowJs: true, noUnusedLocals: false, noUnusedParameters: false, types: ['node', 'vite/client'] },
    paths: Object.fromEntries(Object.entries(paths).map(([name, file]) => [name, [file]])),
    ...options,
  }
  const files = checked.map(({ file }) => file)
  const config = {
    extends: '../../tsconfig.json',
    compilerOptions,
    files,
    include: ['../../src/protocol/*.d.ts'],
  }
  write('tsconfig.json', JSON.stringify(config))
  const output = await new Promise((done) =>
    execFile(process.execPath, [resolve('node_modules/vue-tsc/bin/vue-tsc.js')], { cwd: FOLDER }, (_, out) =>
      done(out),
    ),
  )
  return output.split(/\n(?! )/).flatMap((error) => {
    const [, file, line, message] = /^(.+?)\((\d+),\d+\): error (.*)/.exec(error) ?? []
    if (!file) return error || []
    // The sources have a check of their own, with their own settings.
    const snippet = checked.find((each) => each.file === file)
    return snippet && !FOREIGN_IMPORT.test(message)
      ? `${snippet.page}:${snippet.line + Number(line)} ${message}`
      : []
  })
}

const ONLY_THE_MISTAKE = [expect.stringMatching(/^mistake:1 .*toUpperCase/)]

it('type-checks the TypeScript snippets strictly', { timeout: 300_000 }, async () => {
  expect(await errorsIn([...snippets.filter(isTyped), mistake('mistake.ts')])).toEqual(ONLY_THE_MISTAKE)
})

it('type-checks the JavaScript snippets', { timeout: 300_000 }, async () => {
  const checked = [...snippets.filter((snippet) => !isTyped(snippet)), mistake('mistake.js')]
  const options = {
    checkJs: true,
    noImplicitAny: false,
    noImplicitThis: false,
    strictNullChecks: false,
    strictPropertyInitialization: false,
    useUnknownInCatchVariables: false,
  }
  expect(await errorsIn(checked, options)).toEqual(ONLY_THE_MISTAKE)
})
