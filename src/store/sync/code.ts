import type { ServedStore } from '../../protocol/bundled'
import type { RuntimeSource, Thread } from '../../pool'
import type { AnyFunction } from '../../protocol/messages'
import type { ModuleCode } from '../../protocol/store'
import type { Member, Module } from '../types'

const GROUPS = ['actions', 'getters', 'mutations'] as const

/** The pool holds an inline function only weakly, so each is kept for as long as its member's options. */
const providers = new WeakMap<object, Map<Module, () => ServedStore>>()

function providerOf(module: Module, { options }: Member): () => ServedStore {
  const known = providers.get(options) ?? new Map<Module, () => ServedStore>()
  providers.set(options, known)
  const { served = module, classes } = module.bundled ?? {}
  if (!known.has(module))
    known.set(module, () => ({
      ...served,
      classes: { ...classes, ...options.classes, ...(served as ServedStore).classes },
    }))
  return known.get(module)!
}

/** The functions of a member's store, in the form that this kind of worker takes. */
export function codeFor(thread: Thread, member: Member): ModuleCode[] {
  const sourceOf = (fn: AnyFunction): string | null => {
    try {
      return thread.code(fn) as string
    } catch {
      // An error only if the action comes to call it.
      return null
    }
  }
  return member.modules.map((module) => {
    const key = module.bundled?.key ?? module.key
    if (thread.mode === 'module') return { key }
    if (thread.mode === 'inline') return { key, handle: thread.code(providerOf(module, member)) as number }
    const sources: ModuleCode['sources'] = {}
    for (const group of GROUPS) {
      sources[group] = Object.fromEntries(
        Object.entries(module[group] ?? {}).map(([name, fn]) => [name, sourceOf(fn)]),
      )
    }
    return { key, sources, hide: module.hide }
  })
}

/** Immer, in the form that this kind of worker takes. */
export async function immerFor(thread: Thread, { runtime }: Member): Promise<string | true> {
  return thread.mode === 'module' || (await (await runtime.load()).loadImmer()).default
}

/** The store's runtime, in the form that this kind of worker takes. */
export async function runtimeFor(thread: Thread, { runtime, modules }: Member): Promise<RuntimeSource> {
  const { bundled } = modules[0]
  if (thread.mode === 'inline' && bundled?.load) bundled.served ??= await bundled.load()
  return { name: runtime.name, source: thread.mode === 'module' ? '' : (await runtime.load()).default() }
}
