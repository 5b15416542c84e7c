// The worker half of the bridge that one would write by hand.
import { expose } from 'comlink'
import { shapes } from './shapes.js'

expose((workload, state, k) => {
  shapes[workload].action.call(state, k)
  return state
})
