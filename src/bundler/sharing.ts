/**
 * Offloaded code may use a variable that another file or store keeps to itself, such as a counter behind `nextId()`.
 * That file gets a line more, which offers the variable. A bundler may come to it before the offloaded code, so
 * that is looked for first.
 */
import { readFileSync } from 'node:fs'
import { compile, mayOffload, type Compiled, type CompileOptions } from './compile'
import { editedFile, textFor, type Edit } from './output/code'
import { offers } from './output/offers'
import { print, type Printed } from './output/print'
import { slashed, type AppFiles } from './project/app-files'
import type { Binding } from './syntax/scope'
import { parse, sourceOf } from './syntax/source'

export class Sharing {
  /** For each file with offloaded code, the variables that it needs and the files that it has read. */
  #needs = new Map<string, { shared: Binding[]; read: string[] }>()
  /** What each file offered when it was last transformed. */
  #offered = new Map<string, string>()
  #searched?: Promise<unknown>

  constructor(readonly files: AppFiles) {}

  /** The page's version of a file, if it differs, and the modules that are generated for it. */
  async transform(
    path: string,
    text: string,
    options: CompileOptions,
  ): Promise<{ main?: Printed; compiled?: Compiled }> {
    const quiet = { ...options, onDependency: undefined }
    // A fault is reported if the bundler comes to that file.
    const note = (file: string): Promise<unknown> =>
      this.#compile(file, readFileSync(file, 'utf8'), quiet).catch(() => undefined)
    await (this.#searched ??= Promise.all(this.files.search(mayOffload).map(note)))
    const compiled = await this.#compile(path, text, options)
    const edits = this.#offersOf(path, text.length)
    this.#offered.set(path, textFor(edits.map(({ code }) => code)))
    const source = edits.length > 0 && !compiled && parse(path, text)
    return { compiled, main: source ? print(source, editedFile(source, edits)) : compiled?.main(edits) }
  }

  /** The files that were transformed before an edit made a store need other variables of them. */
  outdated(): string[] {
    const offerOf = (path: string): string => textFor(this.#offersOf(path, 0).map(({ code }) => code))
    return [...this.#offered].flatMap(([path, text]) => (offerOf(path) && offerOf(path) !== text ? path : []))
  }

  /** The files whose offloaded code was compiled with a look at this one. */
  readersOf(path: string): string[] {
    return [...this.#needs].flatMap(([file, { read }]) => (read.includes(path) ? file : []))
  }

  /** Call it when a file has changed. */
  forget(): void {
    this.files.forget()
    this.#searched = undefined
  }

  async #compile(path: string, text: string, options: CompileOptions): Promise<Compiled | undefined> {
    const read: string[] = []
    const onDependency = (file: string): void => void (read.push(file) && options.onDependency?.(file))
    const compiled = await compile(path, text, { ...options, onDependency })
    if (compiled) this.#needs.set(slashed(path), { shared: compiled.shared, read })
    return compiled
  }

  #offersOf(path: string, end: number): Edit[] {
    const own = [...this.#needs.values()].flatMap(({ shared }) =>
      shared.filter(({ scope }) => slashed(sourceOf(scope).path) === slashed(path)),
    )
    return own.length > 0 ? offers(this.files.keyOf(path), end, own) : []
  }
}
