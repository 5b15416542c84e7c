import { create, run } from '../core'
import { invalidValue } from '../errors/pool'

/** What components get as `this.$worker`. */
export interface WorkerApi {
  run: typeof run
  create: typeof create
}

/** The `$worker` plugin, for Vue 3 and Vue 2.7. */
export interface WorkerPlugin extends WorkerApi {
  /** @param name The property that components get. Default: `$worker`. */
  install(app: object, name?: string): void
}

/** A Vue 3 app, or a Vue 2 constructor. One from `Vue.extend` has no `config`. */
interface Target {
  config?: { globalProperties?: Record<string, unknown> }
  prototype: Record<string, unknown>
}

/** `app.use(VueWorker)` gives components `this.$worker`, and `app.use(VueWorker, '$other')` another name. */
export const VueWorker: WorkerPlugin = {
  run,
  create,
  install(app, name = '$worker') {
    if (typeof name !== 'string' || !name) throw invalidValue('app.use', 'the name', 'a string', name)
    const { config, prototype } = app as Target
    const properties = config?.globalProperties ?? prototype
    properties[name] = { run, create } satisfies WorkerApi
  },
}
