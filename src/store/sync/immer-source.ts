// Imported dynamically, so that a bundler gives Immer a chunk that only `draft: true` loads.
export { default } from '../../worker/store/immer.ts?embed'
