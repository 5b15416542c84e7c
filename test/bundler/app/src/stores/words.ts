import { uniq } from 'lodash-es'
import { acceptHMRUpdate } from 'pinia'
import { defineStore } from 'pinia-offload'
import { computed, ref } from 'vue'
import { shout } from '../lib/shout'

export const useWords = defineStore(
  'words',
  () => {
    const words = ref<string[]>([])
    const distinct = computed(() => uniq(words.value))

    function add(word: string) {
      words.value.push(shout(word))
      return { version: 1, distinct: distinct.value, inWorker: 'WorkerGlobalScope' in globalThis }
    }

    async function submit(word: string) {
      return await add(word.trim())
    }

    return { words, distinct, add, submit }
  },
  { offload: { add: true } },
)

if (import.meta.hot) import.meta.hot.accept(acceptHMRUpdate(useWords, import.meta.hot))
