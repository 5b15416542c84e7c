// @vitest-environment node
import { beforeAll, expect, it } from 'vitest'
import { createApp } from '../support/package.js'
import { readPublicApi } from './public-api.js'

let app, exported, declarations, entries

beforeAll(async () => {
  app = await createApp({ link: ['vue', 'pinia', 'vuex'] })
  ;({ exported, declarations } = readPublicApi(app.root))
  entries = [...new Set(exported.map(({ entry }) => entry))]
  return app.remove
})

const exportsOf = (entry) => exported.filter((item) => item.entry === entry)

it('keeps the names and types of the snapshot', async () => {
  const lists = entries.map((entry) =>
    [entry, ...exportsOf(entry).map(({ name, isValue }) => (isValue ? name : `type ${name}`))].join('\n  '),
  )
  await expect(`${[...lists, ...declarations].join('\n\n')}\n`).toMatchFileSnapshot('public-api.txt')
})

it('exports at run time the values that it declares, and no others', async () => {
  for (const entry of entries) {
    const code = `import('${entry}').then((module) => console.log(Object.keys(module).join()))`
    const declared = exportsOf(entry).flatMap(({ name, isValue }) => (isValue ? [name] : []))
    expect((await app.node('--eval', code)).stdout.trim(), entry).toBe(declared.join())
  }
})

it('has TSDoc on every export', () => {
  expect(exported.filter(({ docs }) => !docs).map(({ entry, name }) => `${name} of ${entry}`)).toEqual([])
})
