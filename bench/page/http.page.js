import { createHttp } from 'pinia-offload/http'
import { fingerprint } from './fingerprint.js'
import { markedCall } from './timing.js'

function totalsByRegion(rows) {
  const totals = {}
  for (const row of rows) totals[row.region] = (totals[row.region] ?? 0) + row.qty * row.price
  return totals
}

const http = createHttp()

const contenders = {
  async plain(url, transform = (data) => data) {
    return transform(await (await fetch(url)).json())
  },
  async offload(url, transform) {
    return (await http.get(url, { transform })).data
  },
}

let load
let data

window.bench = {
  prepare({ workload, size, contender }) {
    const transform = workload === 'transform' ? totalsByRegion : undefined
    load = async () => (data = await contenders[contender](`/reply.json?size=${size}`, transform))
  },
  call: (k) => markedCall(load, k),
  fingerprint: () => fingerprint(data),
}
