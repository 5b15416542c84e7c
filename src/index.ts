export * from './core/index'
export { __defineBundledStore } from './pinia/define-bundled'
export { defineStore } from './pinia/define-store'
export { onCommit } from './pinia/on-commit'
export { warmUp } from './pinia/warm-up'
export type { CommitPatches } from './patches'
export type { OffloadProperties, OffloadStoreDefinition } from './pinia/types'
export type {
  OffloadGetterOptions,
  OffloadGetterStatus,
  OffloadOptions,
  OffloadStatus,
  OffloadTask,
} from './store'
