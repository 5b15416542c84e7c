// Imported dynamically, so that it loads after the first paint, and not at all for a worker module.
export { default } from '../worker/vuex/index.ts?embed'
