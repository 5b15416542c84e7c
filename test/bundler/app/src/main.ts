import { createPinia } from 'pinia'
import { createApp } from 'vue'
import Chunks from './Chunks.vue'
import { useOrders } from './stores/orders'
import { useWords } from './stores/words'
import { Money } from '@/lib/money'

createApp(Chunks).use(createPinia()).mount('#app')

Object.assign(window, { app: { orders: useOrders(), words: useWords(), Money } })
