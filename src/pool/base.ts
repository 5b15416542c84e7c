/** The text that the built-in worker starts from, once base-text.ts has provided it. */
export const base = { text: '' }
