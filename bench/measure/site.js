import { mkdirSync, writeFileSync } from 'node:fs'
import { build, preview, runnerImport } from 'vite'
import { makeRows } from '../page/workloads.js'

// The bundling helpers import TypeScript, which Node 20 does not load by itself.
const { bundle, serve } = (await runnerImport('./test/support/browser-site.js')).module

const WORKERS = { store: 'bridge.worker.js', calls: 'calls.worker.js' }
const BYTES_PER_ROW = 135

/** A JSON list of 200 bytes for each unit of `size`: 20 MB at the usual 100,000. */
const replies = new Map()
function reply(request, response) {
  const size = Number(request.url.split('=')[1])
  if (!replies.has(size))
    replies.set(size, Buffer.from(JSON.stringify(makeRows((size * 200) / BYTES_PER_ROW))))
  response.writeHead(200, { 'content-type': 'application/json', 'cache-control': 'no-store' })
  response.end(replies.get(size))
}

async function serveDemo() {
  const outDir = `${process.cwd()}/.tmp/bench-demo`
  const config = { root: 'examples/orders', logLevel: 'error', build: { outDir, emptyOutDir: true } }
  // Vite keeps a NODE_ENV that is set already, as `runnerImport` or a test runner may have done.
  const { NODE_ENV = 'development' } = process.env
  process.env.NODE_ENV = 'production'
  await build(config).finally(() => (process.env.NODE_ENV = NODE_ENV))
  const server = await preview({ ...config, preview: { host: '127.0.0.1', port: 0 } })
  return { url: server.resolvedUrls.local[0], close: () => server.close() }
}

/** Serves a build of a page. A readable one is also saved, since a profile cites its lines. */
export async function servePage({ page, mode }, { readable }) {
  if (page === 'demo') return serveDemo()
  // workerpool's browser build names Node's modules in branches that a browser never takes.
  const options = {
    mode,
    minify: mode === 'production' && !readable,
    external: ['worker_threads', 'os', 'child_process'],
  }
  const code = await bundle(`bench/page/${page}.page.js`, options)
  const worker =
    WORKERS[page] && (await bundle(`bench/page/${WORKERS[page]}`, { ...options, format: 'iife' }))
  if (readable) {
    mkdirSync('.tmp', { recursive: true })
    writeFileSync(`.tmp/bench-${page}.js`, code)
  }
  return serve({ routes: { '/fixture.js': code, '/worker.js': worker, '/reply.json': reply } })
}
