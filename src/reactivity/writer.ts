import { reactive, shallowReactive } from 'vue'
import { kinds } from '../replica/kinds'
import type { Mirror } from '../replica/mirror'
import type { Hold, Writer } from '../replica/types'
import { isObject, isRef } from '../replica/values'
import { plainWriter } from '../replica/writer'
import { wakeField } from './batch'
import { lazyList } from './lazy-list'
import { notice } from './writes'

/**
 * How a container that Vue does not proxy holds a value: a reactive object goes in as its proxy, as it would in a
 * plain action, unless the container already had it raw.
 */
export function holdOutside(mirror: Mirror, heldBefore: () => unknown[] = () => []): Hold {
  const { reader, layouts, ids } = mirror
  let held: Set<unknown> | undefined
  return (value) => {
    if (!isObject(value) || isRef(value)) return value
    const proxy = reader.hasShallowProxies ? reader.proxies.get(value) : undefined
    if (proxy?.__v_isShallow) return proxy
    if (!layouts[ids.get(value)!]?.deep) return value
    held ??= new Set(heldBefore())
    return held.size && held.has(value) ? value : reactive(value)
  }
}

/** Writes to raw objects and wakes their watchers, without making a proxy for each row. */
export function vueWriter(mirror: Mirror): Writer {
  const { reader } = mirror
  const holdInside: Hold = (value) => {
    const proxy = isObject(value) ? reader.proxies.get(value) : undefined
    return proxy?.__v_isShallow ? proxy : value
  }
  return {
    // A shallow proxy wakes the same watchers as the deep one, and stores exactly what it is given.
    view: shallowReactive as Writer['view'],
    touched(target, key) {
      wakeField(target, key)
      notice(target, key)
    },
    listOf: (rows) => (reader.hasShallowProxies ? undefined : lazyList(rows)),
    holder(target, layout) {
      const { binary, read } = kinds[layout.kind]
      if (layout.deep || binary)
        return reader.hasShallowProxies ? holdInside : plainWriter.holder(target, layout)
      // A list is read ahead, because writing it starts with a cut.
      const items = layout.kind === 'view' ? [] : read?.(target)
      return holdOutside(
        mirror,
        () => items ?? Object.values(Object.getOwnPropertyDescriptors(target)).map(({ value }) => value),
      )
    },
  }
}
