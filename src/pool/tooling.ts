/** What Istanbul puts before each statement. It counts in a variable of the module, which a worker lacks. */
const COVERAGE_COUNTER = /\bcov_\w+\(\)\s*\.[sfb](\[\d+\])+\+\+/g

/** The variable through which Vite, Vitest or webpack reaches an import, and the name that it reads there. */
const IMPORT_WRAPPER =
  /(?<![\w$])(?:__vi(?:te_ssr)?_import_|[\w$]*__WEBPACK_IMPORTED_MODULE_)\d+__(?=(?:\.|\[["'])(?!default\b)([\w$]+))/g

/**
 * Undoes what development tools do to a function's text. An import is still missing in the worker, but under a
 * name from which worker/compile.ts can tell what the user wrote.
 */
export function withoutTooling(text: string): string {
  return text.replace(COVERAGE_COUNTER, '0').replace(IMPORT_WRAPPER, '__import__$1')
}
