// @vitest-environment node
import { afterAll } from 'vitest'
import { describeApps } from './same-result.js'

// As Nuxt's are, these are globals that the plugin cannot see into.
const GLOBALS = `
  const jar = { token: 'old' }
  Object.assign(globalThis, {
    useCookie(name) { const made = ref(jar[name]); watch(made, (value) => (jar[name] = value)); return made },
    useConfig: () => ({ vat: 2, limits: { most: 3 } }),
    async useFetch() { const data = shallowRef([2, 1]); return { data: computed(() => data.value), error: computed(() => null), refresh() {} } },
    useLogin: async () => (jar.token = 'new'),
    useCrash: () => (jar.hasCrashed = true),
    useError: (message) => new Error(message),
    async $fetch() {
      const response = Object.assign(new Response('', { status: 422, headers: { 'x-left': '4' } }), { _data: { why: 'taken' } })
      throw Object.defineProperty(new Error(), 'response', { get: () => response })
    },
  })`
const FILES = {
  'globals.ts': `import { computed, ref, shallowRef, watch } from 'vue'\n${GLOBALS}\nexport { jar }`,
}
const storeWith = (body) => `import { jar } from './globals'
  const useIt = defineStore('it', { state: () => ({ rows: [1, 2] }), actions: { async work() { here(); ${body} } }, offload: { work: true } })
  export default async () => [await useIt().work().catch(String), (await pause(), jar.hasCrashed ?? jar.token)]`

afterAll(() => {
  for (const name of ['useCookie', 'useConfig', 'useFetch', 'useLogin', 'useCrash', 'useError', '$fetch'])
    delete globalThis[name]
})

describeApps('a composable that an action calls', {
  'gives one ref, which reads as it was written': [
    [['old', 'old12'], 'old12'],
    storeWith(`const token = useCookie('token'), before = token.value
      for (const row of this.rows) token.value += row
      return [before, token.value]`),
    FILES,
  ],
  'is called where the code calls it, and nowhere else': [
    ['new!', 'new!'],
    storeWith(`await useLogin()
      if (this.rows.length > 2) { const never = useCrash(); never.value = never.value + 1 }
      const token = useCookie('token')
      token.value += '!'
      return token.value`),
    FILES,
  ],
  'gives values to use in a callback': [
    [[2, 3], 'old'],
    storeWith(
      'const { vat, limits: { most } } = useConfig(); return this.rows.map((row) => Math.min(row * vat, most))',
    ),
    FILES,
  ],
  'gives computeds when it is awaited': [
    [[null, [1, 2]], 'old'],
    storeWith('const { data, error } = await useFetch(); return [error.value, data.value.toSorted()]'),
    FILES,
  ],
  'gives an error to throw from a loop': [
    ['Error: row 2', 'old'],
    storeWith("for (const row of this.rows) if (row > 1) throw useError('row ' + row)"),
    FILES,
  ],
  'fails with a response that can be read': [
    [[422, false, '4', 'taken'], 'old'],
    storeWith(`try { await $fetch() } catch ({ response }) {
      return [response.status, response.ok, response.headers.get('x-left'), response._data.why]
    }`),
    FILES,
  ],
})

describeApps('a computed that the store watches', {
  'is offloaded, and so is one that an action reads': [
    [6, 2],
    `const useIt = defineStore('it', () => {
      const rows = ref([1, 2])
      const total = computed(() => rows.value.reduce((sum, row) => sum + row, 0))
      const odd = computed(() => { if (rows.value.includes(0)) here(); return rows.value.filter((row) => row % 2).length })
      watch(total, () => {})
      watch(odd, () => {})
      function work() { rows.value.push(3, 0); const count = odd.value; rows.value.pop(); return count }
      return { rows, total, work }
    }, { offload: { total: true, work: true } })
    export default async () => { const count = await useIt().work(); return [useIt().total, count] }`,
  ],
})
