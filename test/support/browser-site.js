import { once } from 'node:events'
import { createServer } from 'node:http'
import { fileURLToPath } from 'node:url'
import { build } from 'esbuild'
import { embedForEsbuild } from '../../scripts/embed.ts'
import { aliases } from '../../scripts/entries.ts'

export const PAGE = `<!doctype html>
<html lang="en">
<meta charset="utf-8">
<title>fixture</title>
<div id="app"></div>
<script type="module" src="/fixture.js"></script>`

const CONTENT_TYPES = { js: 'text/javascript', mjs: 'text/javascript', json: 'application/json' }

/**
 * Bundles a module for the browser and returns its code. `entry` is a path from the repository's root, a
 * file URL, or `{ contents }`. Other options go to esbuild.
 */
export async function bundle(entry, { mode = 'development', plugins = [], alias, define, ...options } = {}) {
  const root = process.cwd()
  const input = entry.contents
    ? { stdin: { resolveDir: root, ...entry } }
    : { entryPoints: [String(entry).startsWith('file:') ? fileURLToPath(String(entry)) : entry] }
  const { outputFiles } = await build({
    ...input,
    bundle: true,
    write: false,
    format: 'esm',
    target: 'es2022',
    logLevel: 'silent',
    alias: { ...aliases, ...alias },
    plugins: [embedForEsbuild, ...plugins],
    define: {
      'process.env.NODE_ENV': JSON.stringify(mode),
      __VUE_OPTIONS_API__: 'true',
      __VUE_PROD_DEVTOOLS__: 'false',
      __VUE_PROD_HYDRATION_MISMATCH_DETAILS__: 'false',
      ...define,
    },
    ...options,
  })
  return outputFiles[0].text
}

/**
 * Serves `routes` on a free loopback port, each reply with `headers`. A route is a body, typed by its
 * extension, or a `(request, response)` handler. The route '*' takes whatever matches no other.
 */
export async function serve({ routes = {}, headers = {} } = {}) {
  const table = new Map(Object.entries({ '/': PAGE, '/fixture.js': '', '/favicon.ico': '', ...routes }))
  const server = createServer((request, response) => {
    const path = request.url.split('?')[0]
    const route = table.get(path) ?? table.get('*')
    for (const [name, value] of Object.entries(headers)) response.setHeader(name, value)
    if (typeof route === 'function') return route(request, response)
    if (route === undefined) return response.writeHead(404).end('Not found')
    const type = CONTENT_TYPES[path.split('.').pop()] ?? 'text/html'
    response.writeHead(200, { 'content-type': `${type}; charset=utf-8` }).end(route)
  })
  await once(server.listen(0, '127.0.0.1'), 'listening')
  return {
    url: `http://127.0.0.1:${server.address().port}/`,
    close() {
      server.closeAllConnections()
      return new Promise((resolve) => server.close(resolve))
    },
  }
}
