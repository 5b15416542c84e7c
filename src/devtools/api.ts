import type { setupDevtoolsPlugin } from '@vue/devtools-api'

export type Api = Parameters<Parameters<typeof setupDevtoolsPlugin>[1]>[0]
