import { existsSync, readdirSync, readFileSync } from 'node:fs'
import { join, relative } from 'node:path'
import { SCRIPT_FILE } from '../syntax/source'

/** What a page does not load: tools, tests, servers and builds. */
const NOT_THE_APP =
  /^(?:\..*|node_modules|dist|public|coverage|cypress|e2e|tests?|__\w+__)$|\.(?:test|spec|stories|cy|d|min)\.\w+$/

/** In the root folder these are for tools. Further in, the app imports them. */
const CONFIG = /\.config\.\w+$/

export const slashed = (path: string): string => path.replaceAll('\\', '/')

/** The text of the app's scripts, for what no chain of imports leads to: the stores, and who sets a package up. */
export class AppFiles {
  #texts?: Map<string, string>

  constructor(
    readonly root: string,
    readonly exclude = /node_modules/,
  ) {}

  includes(path: string): boolean {
    return SCRIPT_FILE.test(path) && path.search(this.exclude) < 0
  }

  search(test: (text: string) => boolean): string[] {
    this.#texts ??= new Map(this.#list(this.root).map((path) => [path, readFileSync(path, 'utf8')]))
    return [...this.#texts].flatMap(([path, text]) => (test(text) ? path : []))
  }

  /** A name for a file that is the same on every machine. */
  keyOf(path: string): string {
    return slashed(relative(this.root, path))
  }

  forget(): void {
    this.#texts = undefined
  }

  #list(folder: string): string[] {
    return readdirSync(folder, { withFileTypes: true }).flatMap((entry) => {
      const path = join(folder, entry.name)
      if (NOT_THE_APP.test(entry.name) || path === join(this.root, 'server')) return []
      if (folder === this.root && CONFIG.test(entry.name)) return []
      if (entry.isDirectory()) return existsSync(`${path}/package.json`) ? [] : this.#list(path)
      return this.includes(path) ? path : []
    })
  }
}
