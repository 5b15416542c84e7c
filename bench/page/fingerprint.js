import { toRaw } from 'vue'

/** A 32-bit hash of the values, keys and order in a tree of data. */
export function fingerprint(root) {
  const float = new Float64Array(1)
  const words = new Int32Array(float.buffer)
  let hash = 0x811c9dc5

  function mix(word) {
    hash = Math.imul(hash ^ word, 0x01000193)
    // Multiplying carries bits only upward, and small whole numbers differ only in a float's top bits.
    hash ^= hash >>> 15
  }

  function visit(value) {
    if (typeof value === 'number') {
      float[0] = value
      mix(words[0])
      mix(words[1])
    } else if (typeof value !== 'object' || value === null) {
      const text = String(value)
      for (let i = 0; i < text.length; i++) mix(text.charCodeAt(i))
    } else {
      const raw = toRaw(value)
      if (Symbol.iterator in raw) for (const item of raw) visit(item)
      else for (const key in raw) visitField(key, raw[key])
    }
    mix(-1)
  }

  function visitField(key, value) {
    visit(key)
    visit(value)
  }

  visit(root)
  return hash
}
