import { invalidValue } from '../errors/pool'
import { is, unref } from './values'

/** Encodes an object as a query string, without the question mark. */
export function encodeParams(params: object): string {
  const query = new URLSearchParams()
  for (const [name, values] of is(params, 'URLSearchParams') ? params : Object.entries(params)) {
    for (const value of [unref(values)].flat().map(unref)) {
      if (value != null) query.append(name, toText(name, value))
    }
  }
  // Every server reads %20 as a space; not every server reads + as one.
  return String(query).replaceAll('+', '%20')
}

function toText(name: string, value: unknown): string {
  if (is(value, 'Date') && !isNaN(+value)) return value.toISOString()
  if (Object(value) !== value || is(value, 'URL')) return String(value)
  // Servers do not agree on how to spell a nested object, so any guess would be wrong for some.
  const expected = 'text, a number, a boolean, a valid Date or a list of these (JSON.stringify anything else)'
  throw invalidValue('http', `the parameter "${name}"`, expected, value)
}
