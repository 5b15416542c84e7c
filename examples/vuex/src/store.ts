import { withOffload } from 'pinia-offload/vuex'
import { createStore } from 'vuex'

export interface Route {
  stops: { x: number; y: number }[]
}

const scatter = () => Array.from({ length: 300 }, () => ({ x: Math.random() * 100, y: Math.random() * 60 }))

const route = withOffload({
  namespaced: true,
  state: (): Route => ({ stops: scatter() }),
  getters: {
    length: ({ stops }) =>
      stops.reduce((sum, { x, y }, i) => sum + Math.hypot(x - stops.at(i - 1)!.x, y - stops.at(i - 1)!.y), 0),
  },
  mutations: {
    scatter(state) {
      state.stops = scatter()
    },
    // Reverses stretches of the route that make it shorter, or longer by less than `slack`.
    untangle({ stops }, slack: number) {
      const gap = (i: number, j: number) =>
        Math.hypot(stops.at(i)!.x - stops.at(j)!.x, stops.at(i)!.y - stops.at(j)!.y)
      for (let tries = 0; tries < 300_000; tries++) {
        let from = Math.floor(Math.random() * (stops.length - 2))
        let to = from + 1 + Math.floor(Math.random() * (stops.length - 2 - from))
        const extra = gap(from - 1, to) + gap(from, to + 1) - gap(from - 1, from) - gap(to, to + 1)
        if (extra >= slack) continue
        for (; from < to; from++, to--) [stops[from], stops[to]] = [stops[to], stops[from]]
      }
    },
  },
  actions: {
    async shorten({ commit, $task }, rounds: number) {
      for (let round = 1; round <= rounds; round++) {
        commit('untangle', 4 * (1 - round / rounds))
        $task.progress(round / rounds)
        await $task.commit()
      }
    },
  },
  offload: { shorten: true },
})

export const store = createStore(withOffload({ strict: true, modules: { route } }))
