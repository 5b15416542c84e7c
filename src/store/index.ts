export { Engine, idleTask } from './engine'
export { checkActionNames, parseOffload } from './options'
export type * from './types'
