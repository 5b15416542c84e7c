import { tagOf } from '../protocol/cloneable'

interface BuiltIns {
  ArrayBuffer: ArrayBuffer
  Blob: Blob
  Date: Date
  File: File
  FormData: FormData
  Headers: Headers
  URL: URL
  URLSearchParams: URLSearchParams
}

/** `instanceof` misses the values of another frame, and the tag misses those of a simulated DOM. */
export function is<Name extends keyof BuiltIns>(value: unknown, name: Name): value is BuiltIns[Name] {
  return tagOf(value) === name || value instanceof globalThis[name]
}

/** What a Vue ref holds, or any other value as it is. This entry does not import Vue. */
export function unref(value: unknown): unknown {
  const ref = value as { __v_isRef?: boolean; value: unknown } | null | undefined
  return ref?.__v_isRef ? ref.value : value
}
