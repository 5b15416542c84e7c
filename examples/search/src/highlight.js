/** Cuts a text into the parts inside and outside `ranges`, which are `[first, last]` pairs as Fuse gives them. */
export function highlight(text, ranges) {
  const parts = []
  text.split('').forEach((letter, index) => {
    const isMatch = ranges.some(([first, last]) => first <= index && index <= last)
    if (parts.at(-1)?.isMatch === isMatch) parts.at(-1).text += letter
    else parts.push({ text: letter, isMatch })
  })
  return parts
}
