import { expect, it } from 'vitest'
import { storeOf, warnings } from './warnings.js'

function feed(offload, request = () => new Promise((resolve) => setTimeout(resolve))) {
  return storeOf({
    state: () => ({ loading: false, pages: 0 }),
    actions: {
      request,
      async more() {
        if (this.loading) return
        this.loading = true
        await this.request()
        this.pages++
        this.loading = false
      },
      async count() {
        if (this.loading) return
        this.pages += await 1
      },
    },
    offload,
  })
}

it('warns once of a flag that has not kept out a waiting call', async () => {
  const store = feed({ more: true })
  await Promise.all([store.more(), store.more(), store.more()])
  expect(warnings).toEqual([expect.stringMatching(/\.more was called again .* "loading" .* `pending`/)])
})

it('says nothing of calls that follow each other, or of a flag that the action does not set', async () => {
  const store = feed({ more: true, count: true })
  await store.more()
  await store.more()
  await Promise.all([store.count(), store.count()])
  expect([store.pages, warnings]).toEqual([4, []])
})

it('says nothing where the flag works, as it does during a page call', async () => {
  let finish
  const store = feed({ more: true, request: 'main' }, () => new Promise((resolve) => (finish = resolve)))
  const first = store.more()
  await store.more()
  finish()
  await first
  expect([store.pages, warnings]).toEqual([1, []])
})
