import { invalidValue } from '../errors/pool'
import { tagOf } from '../protocol/cloneable'
import { is, unref } from './values'

/** The names and values of a query or a form. A list repeats its name, and `null` and `undefined` are left out. */
export function fieldsOf(given: object): [name: string, value: unknown][] {
  const entries = is(given, 'URLSearchParams') || is(given, 'FormData') ? [...given] : Object.entries(given)
  return entries.flatMap(([name, held]) => {
    const values = unref(held)
    return (tagOf(values) === 'FileList' ? [...(values as FileList)] : [values].flat())
      .map(unref)
      .filter((value) => value != null)
      .map((value): [string, unknown] => [name, value])
  })
}

/** Encodes an object as a query string, without the question mark. */
export function encodeParams(params: object): string {
  const query = new URLSearchParams(fieldsOf(params).map(([name, value]) => [name, toText(name, value)]))
  // Every server reads %20 as a space; not every server reads + as one.
  return String(query).replaceAll('+', '%20')
}

/** The value of a field as text. */
export function toText(name: string, value: unknown): string {
  if (is(value, 'Date') && !isNaN(+value)) return value.toISOString()
  if (Object(value) !== value || is(value, 'URL')) return String(value)
  // Servers do not agree on how to spell a nested object, so any guess would be wrong for some.
  const expected = 'text, a number, a boolean, a valid Date or a list of these (JSON.stringify anything else)'
  throw invalidValue('http', `the parameter "${name}"`, expected, value)
}
