const STYLES = 'Antique Classic Compact Folding Handmade Modern Nordic Rounded Rustic Slim'.split(' ')
const COLOURS = 'amber black charcoal crimson green indigo ivory ochre silver teal'.split(' ')
const MATERIALS = 'bamboo brass ceramic copper glass leather marble oak steel walnut'.split(' ')
const THINGS = `armchair basket bench bookshelf bowl cabinet candlestick clock desk dresser frame kettle
  lamp lantern mirror planter stool table teapot wardrobe`.split(/\s+/)

export interface Product {
  id: number
  name: string
  price: number
}

/** Every combination of the words above, as 20,000 made-up products. */
export function makeCatalogue(): Product[] {
  const names = [STYLES, COLOURS, MATERIALS, THINGS].reduce((starts, words) =>
    starts.flatMap((start) => words.map((word) => `${start} ${word}`)),
  )
  return names.map((name, id) => ({ id, name, price: 10 + ((id * 7919) % 491) }))
}
