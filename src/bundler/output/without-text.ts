/** Keeps the built-in worker's text out of a build whose stores all have workers of their own. */
import type { Project } from '../project/project'
import type { Site } from '../sites/site'
import { replace, type Code, type Edit } from './code'

const DEFINE = '__defineBundledStore'

/** A call with a literal or with nothing, and an import under the same name. */
const IN_SIGHT = /\b(?:configure|createPool)(?:\(\s*[{)]|\s*[,}])/g

/** An inline pool runs any store from that text. Other libraries have a `configure` too, which at worst keeps it. */
function mayRunInline(text: string): boolean {
  const others = text.replace(IN_SIGHT, '')
  const isHidden = text.includes('pinia-offload')
    ? /\b(?:configure|createPool)\b/.test(others)
    : /\b(?:configure|createPool)(?:\(| as )/.test(others)
  return isHidden || (others !== text && /\binline\b|\.\.\./.test(text))
}

/** Has a file's stores defined by a function that does not lead to the text. The app's bundler does the rest. */
export function withoutText(project: Project, sites: Site[]): { edits: Edit[]; imports: Code } {
  const callees = sites.flatMap(({ callee }) => callee ?? [])
  if (callees.length === 0 || project.search(mayRunInline).length > 0) return { edits: [], imports: '' }
  return {
    // The space is for a callee in brackets, which may touch a keyword.
    edits: callees.map((callee) => replace(callee, ` ${DEFINE}`)),
    imports: `import { ${DEFINE} } from 'pinia-offload';`,
  }
}
