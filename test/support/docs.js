import { readFileSync } from 'node:fs'

/** The code of the first block on a page (a path from the repository's root) that contains `text`. */
export function codeIn(page, text) {
  const blocks = [...readFileSync(page, 'utf8').matchAll(/^```\w+\n([^]*?)^```$/gm)].map(([, code]) => code)
  const code = blocks.find((block) => block.includes(text))
  if (!code) throw new Error(`${page} has no code block with ${text}`)
  return code
}
