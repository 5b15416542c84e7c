import { create, run } from 'pinia-offload/core'
import VueWorker from 'pinia-offload/vue'
import { createApp } from 'vue'
import Vue2 from 'vue2'
import { describe, expect, it } from 'vitest'

const component = {
  data: () => ({ rows: [{ price: 2 }, { price: 3 }] }),
  render: () => null,
}

describe.each([
  [
    'Vue 3',
    (...name) =>
      createApp(component)
        .use(VueWorker, ...name)
        .mount(document.createElement('div')),
  ],
  // A subclass, because Vue 2 installs a plugin only once for each constructor.
  ['Vue 2.7', (...name) => new (Vue2.extend().use(VueWorker, ...name))(component)],
])('the plugin on %s', (_, mount) => {
  it('gives this.$worker, which takes this.$data', async () => {
    const vm = mount()
    vm.rows.push({ price: 4 })
    expect(await vm.$worker.run(({ rows }) => rows.map((row) => row.price), [vm.$data])).toEqual([2, 3, 4])
    expect(await vm.$worker.create([{ message: 'one', func: () => 1 }]).postMessage('one')).toBe(1)
  })

  it('takes another name', () => {
    const vm = mount('$jobs')
    expect(vm.$jobs).toEqual({ run, create })
    expect('$worker' in vm).toBe(false)
  })

  it('refuses a name that is not text', () => {
    expect(() => mount({ name: '$jobs' })).toThrow('the name must be a string')
  })

  it('refuses a component as an argument, by its path', async () => {
    const vm = mount()
    await expect(vm.$worker.run(() => {}, [{ owner: vm }])).rejects.toMatchObject({
      code: 'NOT_CLONEABLE',
      message: expect.stringContaining('args[0].owner (Vue component)'),
    })
  })
})

it('carries run and create itself', () => {
  expect(VueWorker).toMatchObject({ run, create })
})
