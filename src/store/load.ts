import { partNotLoaded } from '../errors/store'

/**
 * Makes the loader of a part of the library that comes after the first paint. After a failure it tries again.
 * @param load A bare `import()`.
 */
export function lazily<Part>(load: () => Promise<Part>): () => Promise<Part> {
  let loading: Promise<Part> | undefined
  let failures = 0
  // Chromium remembers that a URL has failed, so a later try needs another. Only its message tells the URL.
  const loadAfresh = (error: Error): Promise<Part> => {
    const url = failures && /imported module: (\S+)$/.exec(error.message)?.[1]
    if (!url) throw error
    return import(
      /* @vite-ignore */ /* webpackIgnore: true */ `${url}${url.includes('?') ? '&' : '?'}try=${failures}`
    )
  }
  return () =>
    (loading ??= load()
      .catch(loadAfresh)
      .catch((cause) => {
        failures++
        loading = undefined
        throw partNotLoaded(cause)
      }))
}
