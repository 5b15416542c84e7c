import VueWorker, { useWorker } from 'pinia-offload/vue'
import { createApp, defineComponent } from 'vue'
import { expectTypeOf } from 'vitest'

createApp({}).use(VueWorker).use(VueWorker, '$jobs')
// @ts-expect-error The name is a string.
createApp({}).use(VueWorker, 1)

defineComponent({
  mounted() {
    expectTypeOf(this.$worker.run((n) => n * 2, [1])).toEqualTypeOf<Promise<number>>()
  },
})

const { run, data, pending } = useWorker(async (text: string) => text.length)
expectTypeOf(run('a')).toEqualTypeOf<Promise<number>>()
expectTypeOf(data.value).toEqualTypeOf<number | undefined>()
// @ts-expect-error An argument has the wrong type.
run(1)
// @ts-expect-error The state is read-only.
pending.value = true
