// @vitest-environment node
import { expect, it } from 'vitest'
import { describeInBrowsers } from '../support/browser.js'

describeInBrowsers('an app built with Vue 2.7', (browser) => {
  it('has $worker and useWorker, and cancels on destroy', async () => {
    const { page, errors } = await browser.openFixture(
      {
        contents: `export { default as Vue } from 'vue'; export { default as VueWorker, useWorker } from 'pinia-offload/vue'`,
      },
      { esbuild: { alias: { vue: 'vue2' } } },
    )
    const result = await page.evaluate(async () => {
      const { Vue, VueWorker, useWorker } = window.fixture
      Vue.use(VueWorker)
      const vm = new Vue({
        data: () => ({ list: [1, 2] }),
        setup: () => useWorker((list) => list?.length ?? new Promise(() => {})),
        render(h) {
          return h('p', this.data)
        },
      }).$mount('#app')
      await vm.run(vm.list)
      await vm.$nextTick()
      const stuck = vm.run().catch(({ name }) => name)
      vm.$destroy()
      return [Vue.version, vm.$el.textContent, await stuck, await vm.$worker.run((data) => data, [vm.$data])]
    })
    expect(result).toEqual([expect.stringMatching(/^2\.7/), '2', 'AbortError', { list: [1, 2] }])
    expect(errors).toEqual([])
  })
})
