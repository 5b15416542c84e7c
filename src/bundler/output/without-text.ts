/** Keeps the built-in worker's text out of a build whose stores all have workers of their own. */
import type { Project } from '../project/project'
import type { Site } from '../sites/site'
import { originOf } from '../syntax/values'
import { replace, type Code, type Edit } from './code'

const DEFINE = '__defineBundledStore'

const MAKES_POOL = /\b(?:configure|createPool)\b/

/** The option, a spread, or a use of those functions other than an import or a call with a literal. */
const MAY_BE_INLINE = /\binline\b|\.\.\.|\b(?:configure|createPool)\b(?!\(\s*[{)]|\s*[,}])/

/** An inline pool runs any store from that text. */
const mayRunInline = (text: string): boolean =>
  MAKES_POOL.test(text) && /pinia-offload|\binline\b/.test(text) && MAY_BE_INLINE.test(text)

/** Has a file's stores defined by a function that does not lead to the text. The app's bundler does the rest. */
export function withoutText(project: Project, sites: Site[]): { edits: Edit[]; imports: Code } {
  const callees = sites
    .flatMap(({ callee }) => callee ?? [])
    // The app may have a `defineStore` of its own around ours.
    .filter((callee) => {
      const origin = originOf(project.follow(callee))
      return origin?.from === 'pinia-offload' && origin.name === 'defineStore'
    })
    .filter(() => project.search(mayRunInline).length === 0)
  return {
    edits: callees.map((callee) => replace(callee, DEFINE)),
    imports: callees.length > 0 ? `import { ${DEFINE} } from 'pinia-offload';` : '',
  }
}
