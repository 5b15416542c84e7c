const MATERIALS = [
  'Bamboo',
  'Brass',
  'Ceramic',
  'Copper',
  'Glass',
  'Marble',
  'Oak',
  'Slate',
  'Steel',
  'Walnut',
]
const GOODS = [
  'bowl',
  'clock',
  'easel',
  'kettle',
  'lamp',
  'mirror',
  'planter',
  'shelf',
  'stool',
  'teapot',
  'vase',
]
const CITIES: Record<string, string[]> = {
  Africa: ['Accra', 'Cairo', 'Nairobi'],
  Americas: ['Bogotá', 'Chicago', 'Lima', 'Montréal', 'Recife', 'Seattle'],
  Asia: ['Busan', 'Chennai', 'Hanoi', 'Jakarta', 'Manila', 'Osaka', 'Taipei'],
  Europe: ['Bergen', 'Ghent', 'Kraków', 'Porto', 'Turin'],
  Oceania: ['Auckland', 'Perth'],
}

export const REGIONS = Object.keys(CITIES)

const PLACES = REGIONS.flatMap((region) => CITIES[region].map((city) => ({ city, region })))

export interface Order {
  id: number
  product: string
  city: string
  region: string
  qty: number
  /** In cents. */
  price: number
}

/** The same generated orders on every load. */
export function makeOrders(count: number): Order[] {
  let seed = 1
  const random = () => (seed = (seed * 1664525 + 1013904223) >>> 0) / 2 ** 32
  const oneOf = <Item>(list: Item[]) => list[Math.floor(random() * list.length)]
  return Array.from({ length: count }, (_, index) => {
    const qty = 1 + Math.floor(random() ** 3 * 24)
    const price = 500 + Math.floor(random() ** 2 * 24_000)
    const product = `${oneOf(MATERIALS)} ${oneOf(GOODS)}`
    return { id: index + 1, product, ...oneOf(PLACES), qty, price }
  })
}
