import Fuse, { type FuseResult } from 'fuse.js'
import { acceptHMRUpdate } from 'pinia'
import { defineStore } from 'pinia-offload'
import { computed, reactive, ref, shallowRef, watch } from 'vue'
import { makeCatalogue, type Product } from './catalogue'
import { highlight, type Part } from './highlight'

const SHOWN = 12
const FUSE_OPTIONS = {
  keys: ['name'],
  threshold: 0.3,
  ignoreLocation: true,
  includeMatches: true,
  minMatchCharLength: 3,
}

export const useSearch = defineStore(
  'search',
  () => {
    const products = shallowRef(makeCatalogue())
    const filter = reactive({ query: 'wallnut bokshelf', maxPrice: 500 })
    const hits = ref<{ product: Product; parts: Part[] }[]>([])
    const total = ref(0)
    const affordable = computed(() => products.value.filter(({ price }) => price <= filter.maxPrice))

    // Runs in a worker, with Fuse, the helper, the constants and the refs around it.
    async function search() {
      const query = filter.query.trim()
      const found: Omit<FuseResult<Product>, 'refIndex'>[] = query
        ? new Fuse(affordable.value, FUSE_OPTIONS).search(query)
        : affordable.value.map((item) => ({ item }))
      total.value = found.length
      hits.value = found.slice(0, SHOWN).map(({ item, matches }) => ({
        product: item,
        parts: highlight(item.name, matches?.[0].indices ?? []),
      }))
    }

    // A newer search cancels this one. The page shows any other failure from `$offload.search.error`.
    watch(filter, () => search().catch(() => {}), { immediate: true })

    return { products, filter, hits, total, search }
  },
  { offload: { search: { concurrency: 'latest' } } },
)

if (import.meta.hot) import.meta.hot.accept(acceptHMRUpdate(useSearch, import.meta.hot))
