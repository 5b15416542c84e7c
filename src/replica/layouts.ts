import type { Layout } from './types'
import { sameValues } from './values'

/** Objects used as dictionaries have endless shapes. Past this many, new ones keep their keys with their values. */
const MAX_KEY_NODES = 50_000

interface TrieNode extends Map<unknown, TrieNode> {
  layout?: Layout
}

/** Interns layouts, so that 100,000 rows of one shape share one list of keys. */
export class Layouts {
  #root: TrieNode = new Map()
  #nodes = 0
  /** Rows come in runs of one shape, so most lookups need not go down the trie. */
  #lastKeys: readonly string[] = []
  #lastNode = this.#root

  /** A full table takes no new list of keys. */
  hasRoomFor(keys: string[]): boolean {
    let node: TrieNode | undefined = this.#root
    return this.#nodes < MAX_KEY_NODES || keys.every((key) => (node = node!.get(key)))
  }

  intern(layout: Layout): Layout {
    const { kind, type, lock, raw, deep, keys, tail } = layout
    const flags = lock | (+raw << 2) | (+deep << 3) | (+tail << 4) | (+!keys << 5)
    if (keys && !sameValues(keys, this.#lastKeys)) {
      this.#lastKeys = keys
      this.#lastNode = keys.reduce((parent, key) => this.#child(parent, key), this.#root)
    }
    let node = keys ? this.#lastNode : this.#root
    node = this.#child(this.#child(this.#child(node, flags), kind), type?.name)
    // Rebuilt, so that all layouts have one hidden class and the loops that read them stay monomorphic.
    return (node.layout ??= { kind, type, lock, raw, deep, keys, tail, uses: 0 })
  }

  #child(parent: TrieNode, key: unknown): TrieNode {
    let node = parent.get(key)
    if (!node) {
      parent.set(key, (node = new Map()))
      this.#nodes++
    }
    return node
  }
}
