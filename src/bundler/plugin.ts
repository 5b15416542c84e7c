/** What the Vite and webpack plugins share. */
import { createHash } from 'node:crypto'
import { basename } from 'node:path'
import type { Target } from './compile'

export const PLUGIN_NAME = 'pinia-offload'

/** Options of the bundler plugin. */
export interface OffloadPluginOptions {
  /**
   * The files to leave alone, by their absolute path. A worker imports them whole, as it does packages.
   * @default /node_modules/
   */
  exclude?: RegExp
}

/**
 * The file name of a module that is generated for a file. No such file exists, but the module counts as lying beside its source,
 * so that relative imports hold. Characters with a meaning in a URL or a webpack request are kept out of it.
 */
export function moduleName(path: string, target: Target, language: string): string {
  const name = basename(path)
  const safe = name.replace(/[^\w.-]/g, '_')
  const suffix = safe === name ? '' : `-${createHash('sha256').update(name).digest('hex').slice(0, 8)}`
  return `${safe}${suffix}.${target === 'worker' ? 'offload' : 'offload-inline'}.${language}`
}
