import { expect, it } from 'vitest'
import { computed, createApp, createSSRApp, customRef, reactive, ref, shallowRef, toRef, toRefs } from 'vue'
import { fieldOfRef, isComputed, kindOfRef, replaceGetter } from '../../src/reactivity/refs'
import { isHydratingApp } from '../../src/reactivity/rendering'

it('tells the kinds of ref apart', () => {
  const state = reactive({ n: 1 })
  const refs = [ref(), shallowRef(), toRefs(state).n, toRef(() => 1), customRef(() => ({ get() {} }))]
  expect(refs.map(kindOfRef)).toEqual(['ref', 'ref', 'fieldRef', 'customRef', 'customRef'])
  expect(refs.some(isComputed)).toBe(false)
  expect(isComputed(computed(() => 1))).toBe(true)
  expect(fieldOfRef(toRef(state, 'n', 7))).toEqual([state, 'n', 7])
})

it("takes a computed's getter and setter", () => {
  const n = ref(1)
  const original = computed({ get: (previous) => [n.value, previous], set: (value) => (n.value = value) })
  const replaced = replaceGetter(original, (getter) => () => getter('given'))
  replaced.value = 2
  expect(replaced.value).toEqual([2, 'given'])
})

it('knows an app that is yet to hydrate', () => {
  const root = { render: () => null }
  const app = createSSRApp(root)
  expect([app, createApp(root), undefined].map(isHydratingApp)).toEqual([true, false, false])
  app.mount(Object.assign(document.createElement('div'), { innerHTML: '<!---->' }))
  expect(isHydratingApp(app)).toBe(false)
})
