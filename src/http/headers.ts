import { invalidHeader } from './errors'
import type { HttpHeaders } from './types'
import { is, unref } from './values'

const NAME = /^[\w!#$%&'*+.^`|~-]+$/
const VALUE = /^[\t\x20-\x7e\x80-\xff]*$/

/** Joins sets of headers into a new object. Of names that differ only in case, the last one is kept. */
export function mergeHeaders(...sets: (HttpHeaders | Headers | undefined)[]): HttpHeaders {
  const merged = new Map<string, [string, HttpHeaders[string]]>()
  for (const set of sets) {
    for (const entry of is(set, 'Headers') ? set : Object.entries(set ?? {})) {
      merged.set(entry[0].toLowerCase(), entry)
    }
  }
  return Object.fromEntries(merged.values())
}

/** Headers by lower-case name. One that is `null` must not be sent, not even as the type of a body. */
export type EncodedHeaders = Map<string, string | null>

/** Checks headers here, where a fault is not mistaken for the network's. */
export function encodeHeaders(headers: HttpHeaders): EncodedHeaders {
  const encoded: EncodedHeaders = new Map()
  const merged = mergeHeaders({ accept: 'application/json, text/plain, */*' }, headers)
  for (const [name, given] of Object.entries(merged)) {
    const value = unref(given)
    if (value === null) encoded.set(name.toLowerCase(), null)
    if (value == null) continue
    if (!NAME.test(name) || Object(value) === value || !VALUE.test(String(value))) throw invalidHeader(name)
    encoded.set(name.toLowerCase(), String(value))
  }
  return encoded
}
