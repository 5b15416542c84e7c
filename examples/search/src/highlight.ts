export interface Part {
  text: string
  isMatch: boolean
}

/** Cuts a text into the parts inside and outside `ranges`, which are `[first, last]` pairs as Fuse gives them. */
export function highlight(text: string, ranges: readonly [number, number][]): Part[] {
  const parts: Part[] = []
  text.split('').forEach((letter, index) => {
    const isMatch = ranges.some(([first, last]) => first <= index && index <= last)
    const previous = parts.at(-1)
    if (previous?.isMatch === isMatch) previous.text += letter
    else parts.push({ text: letter, isMatch })
  })
  return parts
}
