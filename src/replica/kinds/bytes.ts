import type { Kind } from '../types'

/** A buffer's shadow is a list of pages that are never written to, so a small change sends a small page. */
export const PAGE_SIZE = 16_384

/** Compares whole words, which takes a quarter of the steps and is not fooled by NaN. */
export function samePage(a: Uint8Array, b: Uint8Array): boolean {
  if (a.length !== b.length) return false
  const words = a.length >> 2
  const wordsOfA = new Int32Array(a.buffer, a.byteOffset, words)
  const wordsOfB = new Int32Array(b.buffer, b.byteOffset, words)
  for (let i = 0; i < words; i++) if (wordsOfA[i] !== wordsOfB[i]) return false
  for (let i = words << 2; i < a.length; i++) if (a[i] !== b[i]) return false
  return true
}

export const buffer: Kind<ArrayBuffer> = {
  binary: true,
  seed: (target) => target.byteLength,
  create: (byteLength: number) => new ArrayBuffer(byteLength),

  read(target, previous) {
    const pages: Uint8Array[] = []
    for (let start = 0; start < target.byteLength; start += PAGE_SIZE) {
      const page = new Uint8Array(target, start, Math.min(PAGE_SIZE, target.byteLength - start))
      const known = previous?.[pages.length] as Uint8Array | undefined
      pages.push(known && samePage(page, known) ? known : page.slice())
    }
    return pages
  },

  write(target, from, to) {
    if (to.length !== Math.ceil(target.byteLength / PAGE_SIZE)) throw new RangeError('The buffer is detached')
    to.forEach((page, index) => {
      if (page !== from[index]) new Uint8Array(target).set(page as Uint8Array, index * PAGE_SIZE)
    })
  },
}

type ViewClasses = Record<string, new (buffer: unknown, offset: number, length: number) => ArrayBufferView>
type View = ArrayBufferView & { length?: number; BYTES_PER_ELEMENT?: number; [Symbol.toStringTag]: string }

/** The widest element that any view reads from a buffer: the unit in which its changes may be merged. */
export const elementSizes = new WeakMap<ArrayBufferLike, number>()

/** Typed arrays and DataViews. Their bytes belong to their buffer, which several views may share. */
export const view: Kind<View> = {
  fixed: true,
  late: true,
  seed: (target) => target[Symbol.toStringTag],

  create(className: string, { values }) {
    const [bytes, offset, length] = values as [ArrayBuffer, number, number]
    // A buffer that was transferred away has no room for the view that it once had.
    const [start, count] = bytes.byteLength ? [offset, length] : [0, 0]
    return new (globalThis as unknown as ViewClasses)[className](bytes, start, count)
  },

  read(target) {
    const known = elementSizes.get(target.buffer) ?? 1
    elementSizes.set(target.buffer, Math.max(known, target.BYTES_PER_ELEMENT ?? 8))
    return [target.buffer, target.byteOffset, target.length ?? target.byteLength]
  },
}
