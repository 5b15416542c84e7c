/** A unit is a piece of the app's code that a worker may get: a function, a declaration, a member or a statement. */
import type { Fault } from '../faults'
import type { Code, Edit } from '../output/code'
import type { Names } from '../output/names'
import type { Project } from '../project/project'
import type { Node } from '../syntax/ast'
import type { Binding } from '../syntax/scope'
import type { Changes } from './changes'
import type { Member, Store, Stores } from './stores'

/**
 * How a variable reaches the worker.
 * - `code` is made again for each call, and so can use data and the page.
 * - `constant` is made once in each worker, and can use only other constants and functions.
 * - `data` is mirrored, and `page` stays behind.
 * - `unknown` is either of those two, as each use suggests.
 */
export type Sort = 'code' | 'constant' | 'data' | 'page' | 'unknown'

export class Unit {
  /** How the worker's copy differs from the text. */
  readonly edits: Edit[] = []
  /** Other units, each with the place that uses it. */
  readonly needs = new Map<Unit, Node>()
  /** What it imports from outside the app's scripts. */
  readonly imports = new Set<Binding>()
  /** The entries of `Uses.data` and `Uses.page`, and the variables that their code names. */
  readonly data = new Map<string, Code>()
  readonly page = new Map<string, Code>()
  readonly onPage = new Set<Binding>()
  /** What it uses of each store. No key stands for all. */
  readonly keys: [Store, string | undefined][] = []
  /** The other stores, each with the code that gives it on the page. */
  readonly stores = new Map<Store, Code>()
  readonly members = new Set<Member>()
  /** For a class: its members, which are printed in it. */
  readonly parts: Unit[] = []
  readonly faults: Fault[] = []
  /** The uses of names that have gone to the page with the expression around them. */
  readonly taken = new Set<Node>()
  /** The parts of such expressions that the worker works out. */
  readonly inputs = new Set<Node>()
  callsPage = false
  isReactive = false
  setsUpPackage = false

  /**
   * @param isScoped Whether it is printed inside a call's scope, or once for the worker.
   * @param binding The variable that it declares, or whose object it is a property of.
   */
  constructor(
    readonly node: Node,
    readonly isScoped: boolean,
    readonly binding?: Binding,
  ) {}

  need(other: Unit, use: Node): void {
    if (!this.needs.has(other)) this.needs.set(other, use)
  }

  report(node: Node, message: string, cause?: Fault): void {
    this.faults.push({ node, message, cause })
  }
}

/** What the steps of the analysis of one store or function share. They call each other through it. */
export interface Analysis {
  project: Project
  names: Names
  stores: Stores
  /** Where the page's side is printed, which decides the names that it can see. */
  place: Node
  /** A store's calls have a scope. Those of `run` do not. */
  hasScope: boolean
  /** The functions of the offloaded actions. */
  offloaded: Set<Node>
  /** The functions that only the library calls, and that may therefore become async. */
  entries: Set<Node>
  unitOf(node: Node, isScoped: boolean, binding?: Binding): Unit
  sortOf(binding: Binding): Sort
  changesOf(binding: Binding): Changes
}

/** The given units and all that they need, each with the one that first needed it. */
export function reach(
  starts: Unit[],
  follows: (unit: Unit) => boolean = () => true,
): Map<Unit, Unit | undefined> {
  const found = new Map<Unit, Unit | undefined>(starts.map((unit) => [unit, undefined]))
  for (const unit of found.keys()) {
    for (const other of follows(unit) ? unit.needs.keys() : []) if (!found.has(other)) found.set(other, unit)
  }
  return found
}

export const reaches = (unit: Unit, test: (each: Unit) => unknown): boolean =>
  [...reach([unit]).keys()].some(test)

export const works = (unit: Unit): boolean => !reaches(unit, ({ faults }) => faults.length)
export const callsPage = (unit: Unit): boolean => reaches(unit, (each) => each.callsPage)

/** The faults that some units come to, each with the uses that lead there. */
export function faultsOf(starts: Unit[]): Fault[] {
  const found = reach(starts)
  const trail = (unit: Unit, user = found.get(unit)): Node[] =>
    user ? [...trail(user), user.needs.get(unit)!] : []
  return [...found.keys()].flatMap((unit) => unit.faults.map((fault) => ({ ...fault, trail: trail(unit) })))
}
