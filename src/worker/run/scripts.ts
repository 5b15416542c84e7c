import { nodeModule } from '../../protocol/channel'
import { scriptFailed } from '../../errors/core'
import { isClassicWorker } from '../compile'

declare function importScripts(url: string): void

const loaded = new Set<string>()

async function read(url: string): Promise<string> {
  const fs = url.startsWith('file:') && nodeModule<typeof import('node:fs')>('fs')
  if (fs) return fs.readFileSync(new URL(url), 'utf8')
  const response = await fetch(url)
  if (!response.ok) throw new Error(`HTTP ${response.status}`)
  return response.text()
}

/** Runs classic scripts in order, each once in this worker's life. */
export async function loadScripts(urls: readonly string[]): Promise<void> {
  for (const url of urls) {
    if (loaded.has(url)) continue
    try {
      if (isClassicWorker()) importScripts(url)
      // Unlike `eval`, `vm` makes a top-level `const` or `class` global, as a script does.
      else (nodeModule<typeof import('node:vm')>('vm')?.runInThisContext ?? eval)(await read(url))
    } catch (error) {
      throw scriptFailed(url, error)
    }
    loaded.add(url)
  }
}
