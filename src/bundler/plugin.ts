/** What the Vite and webpack plugins share. */
import { createHash } from 'node:crypto'
import { basename } from 'node:path'
import { SCRIPT_FILE } from './syntax/source'

export const PLUGIN_NAME = 'pinia-offload'

/** Options of the bundler plugin. */
export interface OffloadPluginOptions {
  /**
   * The files to leave alone, by their absolute path.
   * @default /node_modules/
   */
  exclude?: RegExp
}

export function isIncluded(path: string, { exclude = /node_modules/ }: OffloadPluginOptions): boolean {
  return SCRIPT_FILE.test(path) && path.search(exclude) < 0
}

/**
 * The file name of a file's worker module. No such file exists, but the module counts as lying beside its source,
 * so that relative imports hold. Characters with a meaning in a URL or a webpack request are kept out of it.
 */
export function workerName(path: string, language: string): string {
  const name = basename(path)
  const safe = name.replace(/[^\w.-]/g, '_')
  const suffix = safe === name ? '' : `-${createHash('sha256').update(name).digest('hex').slice(0, 8)}`
  return `${safe}${suffix}.offload.${language}`
}
