/** The part of Immer that drafts need. It is a module of its own, so that only `draft: true` loads it. */
import { enableMapSet, Immer, isDraft, isDraftable } from 'immer'

export interface DraftTools {
  immer: Pick<Immer, 'createDraft' | 'finishDraft'>
  isDraft(value: unknown): boolean
  isDraftable(value: unknown): boolean
}

export default function draftTools(): DraftTools {
  enableMapSet()
  // Immer's own freezing would also reach reactive objects that the action puts into a draft.
  return { immer: new Immer({ autoFreeze: false }), isDraft, isDraftable }
}
