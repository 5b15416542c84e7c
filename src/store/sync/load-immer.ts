import { lazily } from '../load'

/** Reached only through a runtime's text, so that a build without that has no text of Immer's either. */
export const loadImmer = /* @__PURE__ */ lazily(() => import('./immer-source'))
