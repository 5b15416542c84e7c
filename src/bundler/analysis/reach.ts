import type * as t from '@babel/types'
import { faults, type Fault } from '../faults'
import { calleeName, contains, descendantsOf, isAccess, isCall, isFunction, type Node } from '../syntax/ast'
import type { Binding, Reference } from '../syntax/scope'
import type { Source } from '../syntax/source'
import { importOf, initialValueOf, isVue, originOf, packageOf, resolve, vueCallOf } from '../syntax/values'
import { pageGlobalAt } from './globals'
import { runsWith, statementOf, statementsRunning } from './timing'
import { isUnstable, STATEFUL } from './unstable'
import { writesTo } from './writes'

/** The setup function of a store, and those of its names that stand for state. */
export interface SetupScope {
  fn: t.Function
  state: ReadonlyMap<Binding, unknown>
}

const STORE_NAME = /^use\w*Store$/
const MAKES_STORE = /^(?:defineStore|createStore|storeToRefs|use\w*Store)$/
const MAKES_STATE = /^(?:ref|shallowRef|customRef|reactive|shallowReactive)$/
const NEEDS_COMPONENT = /^(?:use[A-Z].*|inject|getCurrentInstance|withDefaults|define(?:Props|Model|Emits))$/
const HAS_STAND_IN = /^(?:computed|triggerRef|toRaw|markRaw|unref|toValue|toRef|toRefs)$/
const WATCHES = /^watch(?:Effect|SyncEffect|PostEffect)?$/
/** What these make belongs to the page, or keeps a timer or listeners that a copy would not share. */
const MAKES_SINGLETON =
  /^(?:create(?:App|SSRApp|Router|I18n|Pinia)|mitt|EventEmitter|EventTarget|WebSocket|EventSource|debounce|throttle|once)$/
const IS_VIEW = /^(?:computed|toRef|toRefs)$/

/** All the code of one file that some functions need in order to run, and what in it cannot run in a worker. */
export class Reach {
  /** The functions, and the declarations and statements that they need. */
  readonly nodes = new Set<Node>()
  /** Those declarations and statements, each with the scope that holds it. */
  readonly needed = new Map<Node, Node>()
  readonly bindings = new Set<Binding>()
  /** Uses of Vue's functions that are swapped for those of `stand-ins.ts`. */
  readonly standIns = new Set<Node>()
  readonly faults: Fault[] = []

  constructor(
    readonly source: Source,
    readonly setup?: SetupScope,
  ) {}

  get imports(): Binding[] {
    return [...this.bindings].filter((binding) => binding.kind === 'import')
  }

  add(node: Node): this {
    if (this.nodes.has(node)) return this
    this.nodes.add(node)
    for (const use of this.source.referencesIn(node)) {
      const binding = this.source.bindingOf(use)
      const call = this.source.parentOf(use)
      const standIn = [use, call].find((each) => each && this.hasStandIn(each))
      if (isCall(call) && call.callee === use && WATCHES.test(vueCallOf(this.source, call) ?? '')) {
        this.report(use, faults.watcher(use.name))
      } else if (standIn) {
        this.standIns.add(standIn)
      } else if (!binding) {
        const name = pageGlobalAt(this.source, use)
        if (name) this.report(use, faults.pageGlobal(name))
        else if (STORE_NAME.test(use.name)) this.report(use, faults.otherStore(use.name))
        else if (isCall(call) && call.callee === use) this.checkCall(call)
      } else if (!binding.declarations.every((declaration) => contains(node, declaration))) {
        this.addBinding(binding, use)
        const origin =
          binding.kind === 'import' ? this.source.parentOf(isAccess(call) ? call : use) : undefined
        if (isCall(origin) && contains(origin.callee, use)) this.checkCall(origin)
      }
    }
    return this
  }

  /** Adds a name's declaration. `use` is where a fault is reported. */
  addBinding(binding: Binding, use: Node = binding.declarations[0]): this {
    if (this.bindings.has(binding)) return this
    this.bindings.add(binding)
    if (this.setup?.state.has(binding)) return this
    const problem = this.whyUnavailable(binding)
    if (problem) return this.report(use, problem)
    // What changes an import is for `ImportGraph` to say.
    if (binding.kind === 'param' || binding.kind === 'import') return this
    for (const declaration of binding.declarations) this.need(declaration, binding.scope)
    if (!this.isView(binding)) this.addWrites(binding, writesTo(this.source, binding))
    return this
  }

  /** Whether a name stands for state, or for something that is read from it on each use. */
  isView(binding: Binding): boolean {
    const [declaration] = binding.declarations
    const value = declaration.type === 'VariableDeclarator' ? declaration.init : undefined
    return !!this.setup?.state.has(binding) || IS_VIEW.test(vueCallOf(this.source, value) ?? '')
  }

  report(node: Node, message: string): this {
    this.faults.push({ source: this.source, node, message })
    return this
  }

  private hasStandIn(node: Node): boolean {
    const origin = originOf(this.source, node)
    return origin !== undefined && isVue(origin.from) && HAS_STAND_IN.test(origin.name)
  }

  /** Refuses the calls of a package, or of an auto-import, that would give something else in a worker. */
  private checkCall(call: t.CallExpression | t.OptionalCallExpression): void {
    const { name, from } = originOf(this.source, call.callee) ?? { name: '' }
    const isPackage = from === undefined || packageOf(from)
    if (!isPackage || STORE_NAME.test(name) || this.source.isAllowed(call)) return
    if (NEEDS_COMPONENT.test(name)) this.report(call, faults.composable(name))
    else if (STATEFUL.test(name === 'default' ? from! : name))
      this.report(call, faults.counter(calleeName(call)!))
  }

  whyUnavailable(binding: Binding): string | undefined {
    const { source, setup } = this
    const { name, kind, scope, declarations } = binding
    if (kind === 'import') {
      const isStore = STORE_NAME.test(name) || STORE_NAME.test(importOf(source, binding).name)
      return isStore ? faults.otherStore(name) : undefined
    }
    if (scope !== source.program && scope !== setup?.fn) {
      // Anything else could differ from one call of the function around it to the next.
      const value = initialValueOf(binding)
      const isFixed = isFunction(value) || /^(?:String|Numeric|Boolean)Literal$/.test(value?.type ?? '')
      return isFixed ? undefined : faults.captured(name)
    }
    const [first] = declarations
    const problem = this.whyNotRemade(first, name, scope === setup?.fn)
    if (problem) return problem
    if (first.type !== 'VariableDeclarator') return undefined
    const statement = statementOf(source, first, scope)
    const isInBlock = statement !== source.parentOf(first) && !statement.type.startsWith('Export')
    // A component's template can assign to a variable, and the plugin does not read templates.
    const mayChange = isInBlock || (source.isComponent && kind !== 'const')
    if (mayChange && !source.isAllowed(first)) return faults.sharedVariable(name)
    const read = scope === setup?.fn ? this.stateReadBy(first) : undefined
    return read && faults.readDuringSetup(name, read.name)
  }

  /** Why a worker cannot make a value of its own by running the same declaration or expression. */
  whyNotRemade(made: Node, name: string, isInSetup = false): string | undefined {
    const { source } = this
    for (const call of isFunction(made) ? [] : this.callsMadeBy(made)) {
      const imported = originOf(source, call.callee)?.name
      const callee = (imported === 'default' ? undefined : imported) ?? calleeName(call) ?? ''
      if (MAKES_STORE.test(callee) || MAKES_STORE.test(calleeName(call) ?? '')) return faults.otherStore(name)
      const makesState = MAKES_STATE.test(vueCallOf(source, call) ?? '')
      if (makesState) return isInSetup ? faults.notReturned(name) : faults.mainThreadValue(name, callee)
      const isBound = MAKES_SINGLETON.test(callee) || (NEEDS_COMPONENT.test(callee) && !isAccess(call.callee))
      if (isBound && !source.isAllowed(made)) return faults.mainThreadValue(name, callee)
    }
  }

  private callsMadeBy(root: Node): (t.CallExpression | t.NewExpression)[] {
    return descendantsOf(root)
      .filter((node) => node.type === 'CallExpression' || node.type === 'NewExpression')
      .filter((call) => runsWith(this.source, call, root))
  }

  /** The state that a declaration reads as it is evaluated, itself or through the functions that it calls. */
  private stateReadBy(root: Node, seen = new Set<Node>()): Reference | undefined {
    const { source, setup } = this
    if (seen.has(root)) return undefined
    seen.add(root)
    for (const use of source.referencesIn(root)) {
      const binding = source.bindingOf(use)
      if (!binding || binding.scope !== setup?.fn || !runsWith(source, use, root)) continue
      const parent = source.parentOf(use)
      const value = initialValueOf(binding)
      if (setup.state.has(binding) || vueCallOf(source, value) === 'computed') {
        if (!['toRef', 'toRefs'].includes(vueCallOf(source, parent) ?? '')) return use
      } else if (isCall(parent) && parent.callee === use && isFunction(value)) {
        const read = this.stateReadBy(value, seen)
        if (read) return read
      }
    }
  }

  /** Adds a declaration or statement of `scope`, which the worker will run again. */
  need(node: Node, scope: Node): this {
    if (this.needed.has(node)) return this
    this.needed.set(node, scope)
    if (!isFunction(node)) this.checkRepeatable(node)
    return this.add(node)
  }

  private checkRepeatable(root: Node, seen = new Set<Node>()): void {
    const { source } = this
    if (seen.has(root) || source.isAllowed(root)) return
    seen.add(root)
    for (const call of this.callsMadeBy(root).filter((each) => !source.isAllowed(each))) {
      const callee = resolve(source, call.callee)
      if (isUnstable(source, call)) this.report(call, faults.unstableValue(source.textOf(call)))
      else if (isFunction(callee)) this.checkRepeatable(callee, seen)
    }
  }

  private needStatement(statement: Node, scope: Node): void {
    const { source } = this
    const declared = source.bindingsIn(statement).filter((binding) => binding.scope === scope)
    if (!/Declaration$/.test(statement.type)) this.need(statement, scope)
    else for (const binding of declared) this.addBinding(binding)
  }

  /** A change made while the file loads is repeated in the worker. A later one would part the copies. */
  addWrites(binding: Binding, writes: Node[]): void {
    const { source } = this
    const isAllowed = binding.declarations.some((declaration) => source.isAllowed(declaration))
    const canRepeat = binding.scope === source.program || binding.scope === this.setup?.fn
    for (const write of writes) {
      const statements = canRepeat ? statementsRunning(source, write, binding.scope) : undefined
      const readsState = statements?.some((statement) => this.stateReadBy(statement))
      if (statements && !readsState) {
        for (const statement of statements) this.needStatement(statement, binding.scope)
      } else if (!isAllowed && !source.isAllowed(write) && !this.isLazyConstant(write)) {
        this.report(write, faults.sharedVariable(binding.name))
      }
    }
  }

  /** `collator ??= new Intl.Collator()` gives the same on every thread, if it uses nothing of the call. */
  private isLazyConstant(write: Node): boolean {
    const { source } = this
    const assignment = source.parentOf(write)
    if (assignment?.type !== 'AssignmentExpression' || !['??=', '||='].includes(assignment.operator))
      return false
    return descendantsOf(assignment.right).every((node) => {
      const scope = source.bindingOf(node)?.scope ?? source.program
      const isOwn = scope === source.program || contains(assignment, scope)
      return isOwn && !isUnstable(source, node) && node.type !== 'ThisExpression'
    })
  }
}
