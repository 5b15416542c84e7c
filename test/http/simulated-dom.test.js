import { createServer } from 'node:http'
import { once } from 'node:events'
import { createHttp } from 'pinia-offload/http'
import { expect, it, onTestFinished } from 'vitest'
import { createApi } from './server.js'

it("takes happy-dom's own Blob, FormData, Headers and location", async () => {
  const server = createServer(createApi())
  await once(server.listen(0, '127.0.0.1'), 'listening')
  window.happyDOM.setURL(`http://127.0.0.1:${server.address().port}/app/`)
  const http = createHttp({ headers: new Headers({ 'X-Team': 'a' }) })
  onTestFinished(() => {
    http.terminate()
    server.close()
  })

  const { data: blob } = await http.post('/api/echo', new Blob(['hi'], { type: 'text/csv' }))
  expect(blob).toMatchObject({ text: 'hi', headers: { 'content-type': 'text/csv', 'x-team': 'a' } })

  const form = new FormData()
  form.append('file', new File(['1,2'], 'a.csv', { type: 'text/csv' }))
  const { data } = await http.post('/api/echo', form)
  expect(data.form).toEqual([['file', { name: 'a.csv', type: 'text/csv', text: '1,2' }]])
})
