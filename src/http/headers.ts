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

/** The headers to send, by lower-case name. Checked here, where a fault is not mistaken for the network's. */
export function encodeHeaders(headers: HttpHeaders): Map<string, string> {
  const encoded = new Map<string, string>()
  const merged = mergeHeaders({ accept: 'application/json, text/plain, */*' }, headers)
  for (const [name, given] of Object.entries(merged)) {
    const value = unref(given)
    if (value == null) continue
    if (!NAME.test(name) || Object(value) === value || !VALUE.test(String(value))) throw invalidHeader(name)
    encoded.set(name.toLowerCase(), String(value))
  }
  return encoded
}
