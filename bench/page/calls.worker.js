import { expose } from 'comlink'

expose((a, b) => a + b)
