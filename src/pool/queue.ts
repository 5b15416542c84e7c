/** A first-in, first-out queue in which adding, taking and withdrawing all take constant time. */
export interface Queue<Item> {
  /** Adds to the end. Returns a function that withdraws the item; call it at most once. */
  push(item: Item): () => void
  /** The oldest item, which stays until it is withdrawn. */
  peek(): Item | undefined
}

interface Link<Item> {
  item?: Item
  previous: Link<Item>
  next: Link<Item>
}

/** A linked ring. A `Set` would not do: finding its first item steps over all that were deleted before it. */
export function createQueue<Item>(): Queue<Item> {
  const ends = {} as Link<Item>
  ends.previous = ends.next = ends
  return {
    push(item) {
      const link = { item, previous: ends.previous, next: ends }
      ends.previous = ends.previous.next = link
      return () => {
        link.previous.next = link.next
        link.next.previous = link.previous
      }
    },
    peek: () => ends.next.item,
  }
}
