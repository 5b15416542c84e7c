import { uniq } from 'lodash-es'
import { acceptHMRUpdate } from 'pinia'
import { defineStore } from 'pinia-offload'
import { computed, ref, shallowRef } from 'vue'
import { shout } from '../lib/shout'

export const useWords = defineStore(
  'words',
  () => {
    const words = ref<string[]>([])
    const distinct = computed(() => uniq(words.value))

    const archive = shallowRef(Object.freeze([Object.freeze({ word: 'old' })]) as { word: string }[])

    function file(word: string) {
      archive.value.push({ word: shout(word) })
    }

    function add(word: string) {
      words.value.push(shout(word))
      return { version: 1, distinct: distinct.value, inWorker: 'WorkerGlobalScope' in globalThis }
    }

    async function submit(word: string) {
      return await add(word.trim())
    }

    return { words, distinct, archive, file, add, submit }
  },
  { offload: { add: true, file: { draft: true } } },
)

if (import.meta.hot) import.meta.hot.accept(acceptHMRUpdate(useWords, import.meta.hot))
