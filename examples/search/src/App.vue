<script setup lang="ts">
import { useSearch } from './store'

const store = useSearch()
const status = store.$offload.search
const count = (n: number) => n.toLocaleString('en')
</script>

<template>
  <header>
    <h1>Search {{ count(store.products.length) }} products, typos and all</h1>
    <p>A setup store runs Fuse.js in a worker on each keystroke, so typing never waits for it.</p>
  </header>

  <form role="search" @submit.prevent>
    <input v-model="store.filter.query" type="search" aria-label="Product" placeholder="Product" autofocus />
    <label>
      Up to ${{ store.filter.maxPrice }}
      <input v-model.number="store.filter.maxPrice" type="range" min="10" max="500" step="10" />
    </label>
  </form>

  <main :aria-busy="status.pending">
    <p v-if="status.error" role="alert">{{ (status.error as Error).message }}</p>
    <p v-else role="status">
      {{ status.pending ? 'Searching…' : `${count(store.total)} found` }}
    </p>
    <ol>
      <li v-for="{ product, parts } in store.hits" :key="product.id">
        <span class="name">
          <component
            :is="isMatch ? 'mark' : 'span'"
            v-for="({ text, isMatch }, index) in parts"
            :key="index"
            >{{ text }}</component
          >
        </span>
        <span class="price">${{ product.price }}</span>
      </li>
    </ol>
  </main>
</template>
