/** All of a store's offloading that the first paint does not need. It loads as one part; see load.ts. */
export { schedulerOf } from '../pool'
export { refresh } from './getters/refresh'
export { perform } from './perform'
