import { invalidUrl, passwordInUrl } from './errors'

/** Stricter than the URL standard, so that `users:search` and `//other.example` stay paths under `baseURL`. */
const ABSOLUTE = /^([a-z][a-z\d+.-]*:\/\/|blob:|data:)/i

/** The absolute URL of a request. It is resolved here, where the page is, and when the request is made. */
export function buildUrl(path: string | URL, baseURL: string | URL | undefined, query: string): URL {
  const text = String(path)
  const url = baseURL && !ABSOLUTE.test(text) ? join(resolve(String(baseURL)), text) : resolve(text)
  if (url.username || url.password) throw passwordInUrl()
  appendQuery(url, query)
  return url
}

function resolve(text: string): URL {
  let url: URL
  try {
    url = new URL(text, globalThis.document?.baseURI ?? globalThis.location?.href)
  } catch {
    throw invalidUrl(text)
  }
  // `localhost:3000/api` parses, with `localhost` as its scheme.
  if (!ABSOLUTE.test(url.href)) throw invalidUrl(text)
  return url
}

/** Appends to the path of `base`, where `new URL(path, base)` would replace it. The origin cannot change. */
function join(base: URL, relative: string): URL {
  const [, path, query = ''] = /^([^?#]*)(?:\?([^#]*))?/.exec(relative)!
  if (path) base.pathname = `${base.pathname.replace(/\/$/, '')}/${path.replace(/^\/+/, '')}`
  appendQuery(base, query)
  return base
}

/** Going through `searchParams` would encode the existing query anew, and so break a signed URL. */
function appendQuery(url: URL, query: string): void {
  if (query) url.search = url.search ? `${url.search}&${query}` : `?${query}`
}
