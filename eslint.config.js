import js from '@eslint/js'
import importX, { createNodeResolver } from 'eslint-plugin-import-x'
import vue from 'eslint-plugin-vue'
import globals from 'globals'
import ts from 'typescript-eslint'

const SHARED = ['errors', 'protocol']

/** The folders of src/ that each folder may import from, types included. Each names only those above it. */
const MAY_IMPORT = {
  errors: [],
  replica: ['errors'],
  protocol: ['errors', 'replica'],
  reactivity: [...SHARED, 'replica'],
  worker: [...SHARED, 'replica'],
  pool: SHARED,
  store: [...SHARED, 'pool', 'replica', 'reactivity'],
  patches: [...SHARED, 'store', 'replica'],
  devtools: [...SHARED, 'replica', 'reactivity', 'store', 'pool', 'patches'],
  core: [...SHARED, 'pool', 'devtools'],
  pinia: [...SHARED, 'pool', 'reactivity', 'store', 'patches', 'devtools'],
  vuex: [...SHARED, 'pool', 'reactivity', 'store', 'patches', 'devtools'],
  vue: [...SHARED, 'core'],
  http: [...SHARED, 'pool'],
  bundler: ['protocol'],
  nuxt: ['protocol', 'bundler'],
}

const oneWayImports = Object.entries(MAY_IMPORT).map(([folder, allowed]) => {
  const closed = Object.keys(MAY_IMPORT).filter((other) => other !== folder && !allowed.includes(other))
  // From worker/run/, `../http` is worker/http/, so only a path that climbs to src/ counts.
  return [1, 2, 3].map((depth) => {
    const pattern = {
      // Worker code reaches the page only as text, through `?embed`.
      regex: `^(\\.\\./){${depth}}(${closed.join('|')})(/(?!.*\\?embed$)|$)`,
      message: `${folder}/ may import only from: ${allowed.join(', ') || 'itself'}. See docs/architecture.md.`,
    }
    return {
      files: [`src/${folder}/${'*/'.repeat(depth - 1)}*.ts`],
      rules: { '@typescript-eslint/no-restricted-imports': ['error', { patterns: [pattern] }] },
    }
  })
})

const noCycles = {
  files: ['src/**/*.ts'],
  plugins: { 'import-x': importX },
  settings: {
    'import-x/extensions': ['.ts'],
    'import-x/resolver-next': [createNodeResolver({ extensions: ['.ts'] })],
    'import-x/ignore': ['node_modules'],
  },
  rules: { 'import-x/no-cycle': ['error', { includeTypes: true, ignoreExternal: true }] },
}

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
    rules: {
      '@typescript-eslint/explicit-function-return-type': ['error', { allowExpressions: true }],
      'no-restricted-syntax': [
        'error',
        {
          selector: 'Program > ExpressionStatement',
          message: 'package.json promises no side effects, so a bundler may leave this statement out.',
        },
      ],
    },
  },
  ...oneWayImports.flat(),
  noCycles,
]
