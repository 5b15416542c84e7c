import js from '@eslint/js'
import vue from 'eslint-plugin-vue'
import globals from 'globals'
import ts from 'typescript-eslint'

/** The folders of src/ that each folder may import from, besides errors/ and the shared type files. */
const MAY_IMPORT = {
  errors: [],
  replica: [],
  worker: ['replica'],
  pool: [],
  core: ['pool'],
  store: ['pool', 'replica'],
  patches: ['store', 'replica'],
  devtools: ['store', 'pool', 'patches'],
  pinia: ['store', 'patches', 'devtools'],
  vuex: ['store', 'patches', 'devtools'],
  vue: ['core'],
  http: ['pool', 'core'],
  bundler: [],
}

const oneWayImports = Object.entries(MAY_IMPORT).map(([folder, allowed]) => {
  const open = folder === 'bundler' ? [folder] : [folder, 'errors', ...allowed]
  const closed = Object.keys(MAY_IMPORT).filter((other) => !open.includes(other))
  const pattern = {
    // Worker code reaches the main thread only as text, through `?embed`.
    regex: `^(\\.\\./)+(${closed.join('|')})(/(?!.*\\?embed$)|$)`,
    allowTypeImports: true,
    message: `${folder}/ may import only from: ${open.join(', ')}. See docs/architecture.md.`,
  }
  return {
    files: [`src/${folder}/**`],
    rules: { '@typescript-eslint/no-restricted-imports': ['error', { patterns: [pattern] }] },
  }
})

export default [
  { ignores: ['**/dist', 'coverage', '.tmp'] },
  js.configs.recommended,
  ...ts.configs.recommended,
  // Only the rules that catch mistakes: layout is Prettier's job.
  ...vue.configs['flat/essential'].map((config) => ({ ...config, files: ['**/*.vue'] })),
  { files: ['**/*.vue'], languageOptions: { parserOptions: { parser: ts.parser } } },
  { languageOptions: { globals: { ...globals.browser, ...globals.node } } },
  {
    files: ['src/**'],
    rules: { '@typescript-eslint/explicit-function-return-type': ['error', { allowExpressions: true }] },
  },
  ...oneWayImports,
]
