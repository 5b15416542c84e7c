import type * as t from '@babel/types'
import { faults, type Fault } from '../faults'
import { calleeName, contains, descendantsOf, isAccess, isCall, isFunction, type Node } from '../syntax/ast'
import type { Binding, Reference } from '../syntax/scope'
import type { Source } from '../syntax/source'
import { importOf, initialValueOf, isVue, originOf, vueCallOf } from '../syntax/values'
import { needsPage } from './globals'
import { runsWith, statementOf, statementsRunning } from './timing'
import { CONFIGURES, isDiscarded, writesTo } from './writes'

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
const UNSTABLE = /^(?:Math\.random|(?:Date|performance)\.now|crypto\.(?:randomUUID|getRandomValues))$/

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
        if (needsPage(this.source, use)) this.report(use, faults.pageGlobal(use.name))
        else if (STORE_NAME.test(use.name)) this.report(use, faults.otherStore(use.name))
      } else if (!binding.declarations.every((declaration) => contains(node, declaration))) {
        this.addBinding(binding, use)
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
    if (binding.kind === 'param') return this
    if (binding.kind === 'import') this.addConfiguration(binding)
    else for (const declaration of binding.declarations) this.need(declaration, binding.scope)
    this.addWrites(binding)
    return this
  }

  report(node: Node, message: string): this {
    this.faults.push({ source: this.source, node, message })
    return this
  }

  private hasStandIn(node: Node): boolean {
    const origin = originOf(this.source, node)
    return origin !== undefined && isVue(origin.from) && HAS_STAND_IN.test(origin.name)
  }

  private whyUnavailable(binding: Binding): string | undefined {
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
    for (const call of this.callsMadeBy(declarations[0])) {
      const callee = originOf(source, call.callee)?.name ?? calleeName(call) ?? ''
      if (MAKES_STORE.test(callee) || MAKES_STORE.test(calleeName(call) ?? '')) return faults.otherStore(name)
      const vueCall = vueCallOf(source, call) ?? ''
      if (MAKES_STATE.test(vueCall) && scope === setup?.fn) return faults.notReturned(name)
      if (MAKES_STATE.test(vueCall) || (NEEDS_COMPONENT.test(callee) && !isAccess(call.callee))) {
        return faults.mainThreadValue(name, callee)
      }
    }
    const [first] = declarations
    if (first.type !== 'VariableDeclarator') return undefined
    const statement = statementOf(source, first, scope)
    const isInBlock = statement !== source.parentOf(first) && !statement.type.startsWith('Export')
    // A component's template can assign to a variable, and the plugin does not read templates.
    const mayChange = isInBlock || (source.isComponent && kind !== 'const')
    if (mayChange && !source.isAllowed(first)) return faults.sharedVariable(name)
    const read = scope === setup?.fn ? this.stateReadBy(first) : undefined
    return read && faults.readDuringSetup(name, read.name)
  }

  private callsMadeBy(root: Node): (t.CallExpression | t.NewExpression)[] {
    if (isFunction(root)) return []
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

  private need(node: Node, scope: Node): void {
    this.needed.set(node, scope)
    for (const call of this.callsMadeBy(node)) {
      const callee = this.source.textOf(call.callee)
      const isUnstable = UNSTABLE.test(callee) || (callee === 'Date' && call.arguments.length === 0)
      if (isUnstable && !this.source.isAllowed(call)) {
        this.report(call, faults.unstableValue(this.source.textOf(call)))
      }
    }
    this.add(node)
  }

  private needStatement(statement: Node, scope: Node): void {
    const { source } = this
    const declared = source.bindingsIn(statement).filter((binding) => binding.scope === scope)
    if (!/Declaration$/.test(statement.type)) this.need(statement, scope)
    else for (const binding of declared) this.addBinding(binding)
  }

  /** A change made while the file loads is repeated in the worker. A later one would part the copies. */
  private addWrites(binding: Binding): void {
    const { source } = this
    const isAllowed = binding.declarations.some((declaration) => source.isAllowed(declaration))
    const canRepeat = binding.scope === source.program || binding.scope === this.setup?.fn
    for (const write of writesTo(source, binding)) {
      const statements = canRepeat ? statementsRunning(source, write, binding.scope) : undefined
      const readsState = statements?.some((statement) => this.stateReadBy(statement))
      if (statements && !readsState) {
        for (const statement of statements) this.needStatement(statement, binding.scope)
      } else if (!isAllowed && !this.isLazyConstant(write)) {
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
      const isUnstable = UNSTABLE.test(isAccess(node) ? source.textOf(node) : '')
      const isOwn = scope === source.program || contains(assignment, scope)
      return isOwn && !isUnstable && node.type !== 'ThisExpression'
    })
  }

  /** Repeats the top-level calls that set a package up: `dayjs.extend(utc)`, `enableMapSet()`. */
  private addConfiguration(binding: Binding): void {
    const { source } = this
    const { from } = importOf(source, binding)
    if (isVue(from) || from.startsWith('pinia')) return
    for (const statement of source.program.body) {
      for (const call of /Declaration$/.test(statement.type) ? [] : this.callsMadeBy(statement)) {
        if (!CONFIGURES.test(calleeName(call) ?? '') || !isDiscarded(source, call)) continue
        const [first] = source.referencesIn(call.callee)
        const callee = source.bindingOf(first)
        const isSibling = first === call.callee && callee?.kind === 'import'
        if (callee === binding || (isSibling && importOf(source, callee).from === from)) {
          this.need(statement, source.program)
        }
      }
    }
  }
}
