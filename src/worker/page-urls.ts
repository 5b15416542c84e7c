let page: string | undefined

function resolve(url: unknown): unknown {
  try {
    return typeof url === 'string' ? new URL(url, page).href : url
  } catch {
    // The caller reports a bad URL in its own way.
    return url
  }
}

/** Makes `owner[key]` resolve its argument number `index`, or all of them, whether it is called or constructed. */
function patch(owner: object, key: string, index?: number): void {
  const target = owner as Record<string, () => unknown>
  const fix = (args: unknown[]): unknown[] => args.map((arg, i) => (i === (index ?? i) ? resolve(arg) : arg))
  target[key] &&= new Proxy(target[key], {
    apply: (fn, self, args) => Reflect.apply(fn, self, fix(args)),
    construct: (fn, args, newTarget) => Reflect.construct(fn, fix(args), newTarget),
  })
}

/** Makes relative URLs mean what they mean on the page. Against a worker's `blob:` URL they mean nothing. */
export function setPage(url: string): void {
  if (!page) {
    patch(globalThis, 'fetch', 0)
    // Web only: in Node, merely reading `Request` loads the whole HTTP client.
    if (globalThis.XMLHttpRequest) {
      patch(globalThis, 'Request', 0)
      patch(globalThis, 'importScripts')
      patch(XMLHttpRequest.prototype, 'open', 1)
    }
  }
  page = url
}
