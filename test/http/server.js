import { brotliCompressSync, gzipSync } from 'node:zlib'

const JSON_TYPE = { 'content-type': 'application/json' }

/**
 * The API that the HTTP tests talk to. A request to `/api/hold/<name>` stays open until the test releases it,
 * and the test can wait until it has arrived or its connection has closed, so that nothing depends on a delay.
 */
export function createApi() {
  const events = new Map()
  const arrivals = []
  const held = new Set()
  let mostHeld = 0
  let hits = 0

  function event(name) {
    if (!events.has(name)) {
      let fire
      const fired = new Promise((resolve) => (fire = resolve))
      events.set(name, { fire, fired })
    }
    return events.get(name)
  }

  function hold(name, response) {
    arrivals.push(name)
    mostHeld = Math.max(mostHeld, held.add(name).size)
    response.on('close', () => {
      held.delete(name)
      if (!response.writableEnded) event(`closed/${name}`).fire()
    })
    event(`arrived/${name}`).fire()
    return event(`release/${name}`).fired.then(() => held.delete(name))
  }

  const routes = {
    async echo({ request, json }) {
      const { method, url, headers, httpVersion } = request
      const bytes = await readAll(request)
      const form = headers['content-type']?.startsWith('multipart/') && (await readForm(bytes, headers))
      const hex = bytes.subarray(0, 64).toString('hex')
      json({
        method,
        url,
        headers,
        httpVersion,
        form,
        hex,
        size: bytes.length,
        text: `${bytes.subarray(0, 999)}`,
      })
    },
    /** Answers with whatever the query describes. */
    reply({ query, response }) {
      const { status = 200, type, text = '', hex, repeat = 1, encoding, chunked } = query
      const plain = Buffer.from((hex ?? text).repeat(repeat), hex ? 'hex' : 'utf8')
      const body = { gzip: gzipSync, br: brotliCompressSync }[encoding]?.(plain) ?? plain
      response.writeHead(Number(status), {
        ...(type && { 'content-type': type }),
        ...(encoding && { 'content-encoding': encoding }),
        ...(!chunked && { 'content-length': body.length }),
        'X-Mixed-Case': 'a: b',
      })
      response.end(body)
    },
    async redirect({ request, query, response }) {
      await readAll(request)
      response.writeHead(Number(query.status), { location: query.to }).end()
    },
    async hold({ name, request, response, json }) {
      request.resume()
      await hold(name, response)
      json({ name })
    },
    /** Sends half of the body, and the rest on release. */
    async halves({ name, query, response }) {
      response.writeHead(200, {
        'content-type': 'text/csv',
        ...(query.sized && { 'content-length': 20_000 }),
      })
      response.write('a'.repeat(10_000))
      await hold(name, response)
      response.end('b'.repeat(10_000))
    },
    /** Reads none of the upload until release. */
    async sink({ name, request, response, json }) {
      await hold(name, response)
      json({ size: (await readAll(request)).length, httpVersion: request.httpVersion })
    },
    /** The same, but it never answers, so the connection stays open until the client ends it. */
    async swallow({ name, request, response }) {
      await hold(name, response)
      request.resume()
    },
    drop: ({ request }) => request.socket.destroy(),
    truncated({ response }) {
      response.writeHead(200, { ...JSON_TYPE, 'content-length': 1000 })
      response.write('[1,2', () => response.socket.destroy())
    },
    cached({ response }) {
      response.writeHead(200, { ...JSON_TYPE, 'cache-control': 'max-age=600' }).end(`${++hits}`)
    },
    login({ name, response }) {
      response.writeHead(204, { 'set-cookie': `session=${name}; Path=/; HttpOnly; SameSite=Strict` }).end()
    },
    cookies: ({ response }) => response.writeHead(204, { 'set-cookie': ['a=1; Path=/', 'b=2'] }).end(),
    guarded({ request, json }) {
      const allowed = request.headers.authorization === 'Bearer fresh'
      json({ allowed }, allowed ? 200 : 401)
    },
    wait: async ({ name, json }) => json(await event(name).fired),
    fire: ({ name, json }) => json(event(name).fire()),
    log: ({ json }) => json({ arrivals, mostHeld }),
  }

  return async function handle(request, response) {
    const url = new URL(request.url, 'http://127.0.0.1')
    const [, route, name] = /^\/api\/([^/]*)\/?(.*)/.exec(url.pathname) ?? []
    const query = Object.fromEntries(url.searchParams)
    const json = (value = null, status = 200) =>
      response.writeHead(status, JSON_TYPE).end(JSON.stringify(value))
    if (request.headers.origin && !query.noCors) allowOrigin(request, response)
    if (request.headers['access-control-request-method']) return response.writeHead(204).end()
    try {
      await (routes[route] ?? routes.echo)({ request, response, name, query, json })
    } catch (error) {
      // A cancelled upload ends the read with an error, as it should.
      if (!request.destroyed) throw error
    }
  }
}

function allowOrigin({ headers }, response) {
  response.setHeader('access-control-allow-origin', headers.origin)
  response.setHeader('access-control-allow-credentials', 'true')
  response.setHeader('access-control-allow-headers', headers['access-control-request-headers'] ?? '')
}

async function readAll(request) {
  return Buffer.concat(await request.toArray())
}

async function readForm(bytes, headers) {
  const form = await new Response(bytes, { headers: { 'content-type': headers['content-type'] } }).formData()
  const describe = async (file) => ({ name: file.name, type: file.type, text: await file.text() })
  return Promise.all([...form].map(async ([key, value]) => [key, value.name ? await describe(value) : value]))
}
