import { VueWorker, type WorkerApi } from './plugin'

export type { WorkerApi, WorkerPlugin } from './plugin'
export { useWorker, type UseWorkerReturn } from './use-worker'
export default VueWorker

declare module 'vue' {
  interface ComponentCustomProperties {
    /** `run` and `create`, from `app.use(VueWorker)`. */
    $worker: WorkerApi
  }
}
