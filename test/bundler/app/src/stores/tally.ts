import { sum } from 'lodash-es'
import { withOffload } from 'pinia-offload/vuex'
import { createStore } from 'vuex'

export const tally = createStore(
  withOffload({
    state: () => ({ total: 1 }),
    mutations: {
      add(state, list: number[]) {
        state.total += sum(list)
      },
    },
    actions: {
      add({ commit }, list: number[]) {
        commit('add', list)
        return 'WorkerGlobalScope' in globalThis
      },
    },
    offload: { add: true },
  }),
)
