// @vitest-environment node
import { describeApps } from './same-result.js'

describeApps("a setup store's composable is called once", {
  'from a package, directly and inside one of the app': [
    [[3, 2, 1], 1, 2, 5, 2],
    `import { useCounter, useToggle } from '@vueuse/core'
    function usePager() { const { count, inc } = useCounter(4); return { page: count, next: () => inc() } }
    const useIt = defineStore('it', () => {
      const [isDescending, toggle] = useToggle(), { count, inc } = useCounter(), { page, next } = usePager()
      function work() {
        here()
        const before = count.value
        inc()
        return [[2, 1, 3].sort((a, b) => (isDescending.value ? b - a : a - b)), before, count.value, page.value]
      }
      return { count, toggle, inc, next, work }
    }, { offload: { work: true } })
    export default async () => { const it = useIt(); it.toggle(); it.inc(); it.next(); return [...(await it.work()), it.count] }`,
  ],
  'also one that works only during the setup': [
    ['7', 'ann'],
    `import { createApp, inject } from 'vue'
    import { getActivePinia } from 'pinia'
    const useIt = defineStore('it', () => {
      const route = inject('route'), { user } = inject('session')
      return { work() { here(); return [route?.params.id, user] } }
    }, { offload: { work: true } })
    export default () => {
      createApp({}).use(getActivePinia()).provide('route', reactive({ params: { id: '7' } })).provide('session', { user: 'ann' })
      return useIt().work()
    }`,
  ],
  'and a function that is taken from an object of the page stays there': [
    ['hi!', 'bye!', 'hi?'],
    `import { i18n } from './i18n'
    const { t } = i18n.global
    const useIt = defineStore('it', { actions: { work(key) { here(); const texts = [i18n.global.t('hi'), t(key)]; i18n.global.mark = '?'; return [...texts, i18n.global.t('hi')] } }, offload: { work: true } })
    export default () => useIt().work('bye')`,
    {
      'i18n.ts': `import { createApp } from 'vue'
        export const i18n = createApp({})
        i18n.global = { mark: '!', t: (key) => key + i18n.global.mark }`,
    },
  ],
})

describeApps('what a setup function has read stays as it was', {
  'a copy of a form, a value of another store and of a module': [
    [['a', 'a', 'a', 'a', 1, 1, 10], 'a'],
    `import { cloneDeep } from 'lodash-es'
    const useUser = defineStore('user', { state: () => ({ user: { id: 1 } }) })
    const settings = reactive({ size: 10 })
    const nameOf = (given) => ({ name: given.name })
    const useIt = defineStore('it', () => {
      const form = reactive({ name: 'a' }), other = ref({ name: 'a' }), users = useUser()
      const initial = { ...form }, text = JSON.stringify(form), deep = cloneDeep(other.value), named = nameOf(form)
      const id = users.user.id, { user } = useUser(), size = settings.size
      function work() {
        here()
        Object.assign(form, initial)
        return [initial.name, JSON.parse(text).name, deep.name, named.name, id, user.id, size]
      }
      return { form, other, work }
    }, { offload: { work: true } })
    export default async () => {
      const it = useIt()
      it.form.name = it.other.name = 'b'; useUser().user = { id: 2 }; settings.size = 20
      return [await it.work(), it.form.name]
    }`,
  ],
  'the cache of a loader': [
    1,
    `import { memoize } from 'lodash-es'
    const useIt = defineStore('it', () => {
      const count = ref(0), load = memoize(async () => ++count.value)
      return { count, async work() { here(); await load(1) } }
    }, { offload: { work: true } })
    export default async () => (await useIt().work(), await useIt().work(), useIt().count)`,
  ],
})

describeApps('a getter follows what the setup function has taken hold of', {
  'through a composable, toRefs and toRef': [
    [1, 11, 111, 1111, 11111],
    `import { toRef, toRefs } from 'vue'
    const shared = ref(0), settings = reactive({ a: 0, b: 0 })
    const useShared = () => ({ shared })
    const useDouble = (source) => ({ same: computed(() => source.value) })
    const useIt = defineStore('it', () => {
      const hidden = ref(0), { shared: first } = useShared(), { a } = toRefs(settings), b = toRef(settings, 'b'), { same } = useDouble(hidden)
      const sum = computed(() => 1 + first.value + a.value + b.value + same.value)
      return { sum, hide: (n) => (hidden.value = n) }
    }, { offload: { sum: true } })
    export default async () => {
      globalThis.document = {}
      const it = useIt(), seen = []
      for (const write of [() => {}, () => (shared.value = 10), () => (settings.a = 100), () => (settings.b = 1000), () => it.hide(10000)]) {
        write()
        await it.$offload?.sum?.settled()
        seen.push(it.$offload?.sum?.error ?? it.sum)
      }
      delete globalThis.document
      return seen
    }`,
  ],
})
