import { serve } from 'pinia-offload/worker'

class Money {
  constructor(readonly cents: number) {}
}

serve({
  orders: {
    actions: {
      reprice(this: { prices: Money[] }, rate: number) {
        return this.prices.length * rate
      },
    },
    getters: { count: (state: { prices: Money[] }) => state.prices.length },
    classes: { Money },
  },
})

// @ts-expect-error An action is a function.
serve({ orders: { actions: { reprice: true } } })

// @ts-expect-error The actions go under `actions`.
serve({ orders: { reprice() {} } })
