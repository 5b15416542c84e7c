import { IN_CONTEXT } from '../protocol/bundled'

/**
 * The text of a Nuxt plugin for the server. Composables find their request only until the first `await`, and offloaded
 * code reaches the page after one. So each request's app gets a function that runs steps as part of that request.
 */
export const CONTEXT_PLUGIN = `
import { callWithNuxt, defineNuxtPlugin, tryUseNuxtApp } from '#app/nuxt'

export default defineNuxtPlugin({
  name: 'pinia-offload',
  enforce: 'pre',
  setup(nuxtApp) {
    nuxtApp.vueApp[${JSON.stringify(IN_CONTEXT)}] = (steps) => {
      // Leaving the context would also end it for the code around this call.
      if (tryUseNuxtApp() === nuxtApp) return steps()
      // Nuxt runs the steps at once, but gives their outcome only as a promise.
      let outcome
      callWithNuxt(nuxtApp, () => {
        try {
          outcome = { value: steps() }
        } catch (error) {
          outcome = { error }
        }
      })
      if ('error' in outcome) throw outcome.error
      return outcome.value
    }
  },
})
`
