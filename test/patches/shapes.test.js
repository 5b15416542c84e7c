import { applyPatches } from 'immer'
import { describe, expect, it } from 'vitest'
import { markRaw, shallowRef, toRaw } from 'vue'
import { commitOf, watchedStore } from './tools.js'

const rows = (length) => Array.from({ length }, (_, id) => ({ id, total: 0 }))
const paths = (patches) => patches.map(({ op, path }) => `${op} ${path.join('/')}`)

describe('objects', () => {
  it('names each field that was set, added or deleted', async () => {
    const commit = await commitOf({ user: { name: 'a', old: 1 } }, function () {
      this.user.name = 'b'
      this.user.fresh = [2]
      delete this.user.old
    })
    expect(commit).toStrictEqual({
      action: 'act',
      patches: [
        { op: 'remove', path: ['user', 'old'] },
        { op: 'replace', path: ['user', 'name'], value: 'b' },
        { op: 'add', path: ['user', 'fresh'], value: [2] },
      ],
      inversePatches: [
        { op: 'remove', path: ['user', 'fresh'] },
        { op: 'replace', path: ['user', 'name'], value: 'a' },
        { op: 'add', path: ['user', 'old'], value: 1 },
      ],
    })
  })

  it('patches a shared object under each path, also outside pick', async () => {
    const all = rows(3)
    const act = function () {
      this.all[2].total = 5
    }
    const { patches } = await commitOf({ all, chosen: all[2], byId: new Map([[2, all[2]]]) }, act, {
      pick: ['all'],
    })
    expect(paths(patches)).toEqual(['replace all/2/total', 'replace chosen/total', 'replace byId/2/total'])
  })

  it('replaces a class instance, a Date and a typed array whole', async () => {
    class Money {
      cents = 1
    }
    const { patches } = await commitOf(
      { price: new Money(), at: new Date(0), bytes: new Uint8Array(2) },
      function () {
        this.price.cents++
        this.at.setTime(5)
        this.bytes[1] = 7
      },
    )
    expect(paths(patches)).toEqual(['replace price', 'replace at', 'replace bytes'])
    expect(patches[0].value).toBeInstanceOf(Money)
  })

  it('looks into a new version of frozen data', async () => {
    const frozen = Object.freeze(rows(100).map(Object.freeze))
    const { patches } = await commitOf({ list: shallowRef(frozen) }, function () {
      this.list = Object.freeze(this.list.with(7, Object.freeze({ id: 7, total: 1 })))
    })
    expect(patches).toEqual([{ op: 'replace', path: ['list', 7, 'total'], value: 1 }])
  })

  it('never leads a path through "constructor" or to "__proto__"', async () => {
    const { patches } = await commitOf({ words: { constructor: { count: 1 } } }, function () {
      this.words.constructor.count++
    })
    expect(paths(patches)).toEqual(['replace words/constructor'])

    const { store, commits } = watchedStore({ words: {} }, function () {
      this.words = Object.defineProperty(this.words, '__proto__', {
        value: 1,
        enumerable: true,
        configurable: true,
      })
    })
    await store.act()
    expect(paths(commits[0].patches)).toEqual(['replace words'])
    expect(Object.keys(commits[0].patches[0].value)).toEqual(['__proto__'])
  })
})

describe('lists', () => {
  it('gives one patch for each row that comes or goes, and later paths the new index', async () => {
    const { patches } = await commitOf({ rows: rows(1000) }, function () {
      this.rows.shift()
      this.rows.splice(500, 0, { id: -1 })
      this.rows[600].total = 1
      this.rows.pop()
    })
    expect(paths(patches)).toEqual([
      'remove rows/0',
      'add rows/500',
      'replace rows/600/total',
      'remove rows/999',
    ])
  })

  it('replaces a list that was sorted or thinned out', async () => {
    const { patches } = await commitOf({ sorted: rows(200), thinned: rows(200) }, function () {
      this.sorted.reverse()
      for (let i = 198; i > 0; i -= 4) this.thinned.splice(i, 1)
    })
    expect(paths(patches)).toEqual(['replace sorted', 'replace thinned'])
  })

  it('patches a Map or a Set by entry unless that would lose its order', async () => {
    const state = { map: new Map(Object.entries({ a: 1, b: 2 })), set: new Set(['a', 'b']) }
    const { patches, inversePatches } = await commitOf(state, function () {
      this.map.delete('a')
      this.set.delete('a')
      this.set.add('c')
    })
    expect(paths(patches)).toEqual(['remove map/a', 'remove set/0', 'add set/1'])
    expect(paths(inversePatches)).toEqual(['replace map', 'replace set'])
  })
})

describe('graphs', () => {
  it('patches an object in a cycle under the paths that do not go round it', async () => {
    const tree = { children: [{ size: 1 }] }
    tree.children[0].parent = tree
    const { store, commits } = watchedStore({ tree }, function () {
      this.tree.children[0].size++
    })
    const before = structuredClone(toRaw(store.$state))
    await store.act()
    expect(paths(commits[0].patches)).toEqual(['replace tree/children/0/size'])
    expect(applyPatches(before, commits[0].patches).tree.children[0].size).toBe(2)
  })

  it('reaches a change 50,000 levels down, and copies a value as deep', async () => {
    let head = { value: 0 }
    for (let i = 0; i < 50_000; i++) head = { next: head }
    const { store, commits } = watchedStore({ head: markRaw(head), copy: null }, function () {
      let last = this.head
      while (last.next) last = last.next
      last.value = 1
      this.copy = this.head
    })
    await store.act()
    const [deep, whole] = commits[0].patches
    expect(deep.path).toHaveLength(50_002)
    let last = whole.value
    while (last.next) last = last.next
    expect(last).toEqual({ value: 1 })
  })

  it('replaces the state key when the paths to a change are too many to list', async () => {
    let top = { value: 0 }
    for (let i = 0; i < 60; i++) top = { left: top, right: top }
    const { store, commits } = watchedStore({ top: markRaw(top), other: {} }, function () {
      let last = this.top
      while (last.left) last = last.left
      last.value = 1
    })
    await store.act()
    expect(paths(commits[0].patches)).toEqual(['replace top'])
    expect(paths(commits[0].inversePatches)).toEqual(['replace top'])
  })

  it('lists each of 20,000 changed rows', async () => {
    const all = rows(20_000)
    const { store, commits } = watchedStore({ all, visible: [...all] }, function () {
      for (const row of this.all) row.total++
    })
    await store.act()
    expect(commits[0].patches).toHaveLength(40_000)
  })
})
