/** A namespaced module with a list of rows. */
export const cart = (offload = { reprice: true }) => ({
  namespaced: true,
  state: () => ({ rows: [1, 2, 3].map((id) => ({ id, price: id * 10 })), note: '' }),
  getters: { total: (state) => state.rows.reduce((sum, row) => sum + row.price, 0) },
  mutations: {
    scale(state, rate) {
      for (const row of state.rows) row.price *= rate
    },
    note(state, text) {
      state.note = text
    },
  },
  actions: {
    reprice({ commit, getters }, rate) {
      commit('scale', rate)
      return getters.total
    },
    // The DOM is a global of the main thread only.
    where: () => (globalThis.document ? 'main' : 'worker'),
    async hang({ commit, $task }) {
      commit('scale', 0)
      $task.progress(0.5)
      await new Promise((resolve) => $task.signal.addEventListener('abort', resolve))
    },
  },
  offload,
})
