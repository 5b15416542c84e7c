import { createPinia } from 'pinia'
import { createApp } from 'vue'
import ChunkList from './ChunkList.vue'
import { useOrders } from './stores/orders'
import { tally } from './stores/tally'
import { useWords } from './stores/words'
import { Money } from '@/lib/money'

createApp(ChunkList).use(createPinia()).mount('#app')

Object.assign(window, { app: { orders: useOrders(), words: useWords(), tally, Money } })
