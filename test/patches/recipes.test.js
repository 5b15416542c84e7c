// @vitest-environment node
import { mkdirSync, writeFileSync } from 'node:fs'
import { resolve } from 'node:path'
import { json } from 'node:stream/consumers'
import { expect, it, onTestFinished, vi } from 'vitest'
import { serve } from '../support/browser.js'
import { codeIn } from '../support/docs.js'
import { plain, watchedStore } from './tools.js'

async function recipe(name) {
  const file = resolve(`.tmp/patch-recipes/${name}.js`)
  mkdirSync('.tmp/patch-recipes', { recursive: true })
  writeFileSync(file, codeIn('docs/patches.md', `export function ${name}`))
  return (await import(file))[name]
}

it('undoes and redoes, and leaves the store writable', async () => {
  const rows = [{ total: 1 }, { total: 2 }, { total: 3 }]
  const state = { rows, visible: [rows[2]], tags: new Set(), at: new Date(0), prices: new Map([['a', 1]]) }
  const { store } = watchedStore(state, function () {
    this.rows.shift()
    for (const row of this.rows) row.total *= 10
    this.tags.add(this.rows.length)
    this.prices.set('a', this.rows.length * 7)
    this.at.setTime(this.rows.length)
  })
  const { undo, redo } = (await recipe('useHistory'))(store)
  const states = [plain(store.$state)]
  for (let i = 0; i < 2; i++) {
    await store.act()
    states.push(plain(store.$state))
  }

  for (const [step, index] of [
    [undo, 1],
    [undo, 0],
    [undo, 0],
    [redo, 1],
    [redo, 2],
    [undo, 1],
  ]) {
    step()
    expect(plain(store.$state)).toEqual(states[index])
  }
  await store.act()
  expect(store.rows).toEqual(states[2].rows)
})

async function savingStore(status) {
  const bodies = []
  const save = async (request, response) => {
    bodies.push(await json(request))
    response.writeHead(status).end()
  }
  const site = await serve({ routes: { '/orders': save } })
  onTestFinished(site.close)
  const { store } = watchedStore({ prices: { 'a/b~': 0 } }, function () {
    this.prices['a/b~']++
  })
  const onError = vi.fn()
  ;(await recipe('sendChanges'))(store, `${site.url}orders`, onError)
  return { store, bodies, onError }
}

it('sends commits to a server in order, as JSON Patch', async () => {
  const { store, bodies, onError } = await savingStore(204)
  await Promise.all([store.act(), store.act()])
  await expect
    .poll(() => bodies)
    .toEqual([1, 2].map((value) => [{ op: 'replace', path: '/prices/a~1b~0', value }]))
  expect(onError).not.toHaveBeenCalled()
})

it('reports a save that the server refuses', async () => {
  const { store, onError } = await savingStore(409)
  await store.act()
  await expect.poll(() => onError.mock.lastCall?.[0].message).toContain('409')
})
