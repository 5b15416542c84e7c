import { fileURLToPath } from 'node:url'

const source = (path: string): string => fileURLToPath(new URL(`../src/${path}`, import.meta.url))

/** The source file of each entry point, by its name in dist/. */
export const entries: Record<string, string> = {
  core: source('core/index.ts'),
  vue: source('vue/index.ts'),
  vuex: source('vuex/index.ts'),
  http: source('http/index.ts'),
  worker: source('worker/index.ts'),
  vite: source('bundler/vite.ts'),
  webpack: source('bundler/webpack.ts'),
  nuxt: source('nuxt/index.ts'),
  index: source('index.ts'),
}

/** Lets tests and examples import the package by its name and get the source. The bare name must come last. */
export const aliases: Record<string, string> = Object.fromEntries(
  Object.entries(entries).map(([name, file]) => [
    name === 'index' ? 'pinia-offload' : `pinia-offload/${name}`,
    file,
  ]),
)
