/** Lists what one unit uses, and rewrites each use for the worker. */
import type * as t from '@babel/types'
import { faults } from '../faults'
import { insert, keyFor, quote, replace, SCOPE, standIn, substitute, type Code } from '../output/code'
import { isGuarded, pageGlobalAt } from '../project/platform'
import { calleeName, contains, descendantsOf, isCall, isCallOrNew, isClass, isFunction } from '../syntax/ast'
import { keyOf, parentOf, stringOf, unwrap, type Node } from '../syntax/ast'
import { bindingOf, bindingsIn, declared, isRoot, referencesIn, type Binding } from '../syntax/scope'
import { isAllowed, sourceOf, textOf, type Source } from '../syntax/source'
import { accessOn, callOf, chainFrom, classOfThis, isDataMethod } from '../syntax/usage'
import { assignedTo, isAssigned, isAwaited, isCompared, isDiscarded, ownerOfThis } from '../syntax/usage'
import { initOf, isReassigned, propertyOf, vueCallOf, vueNameOf, wordsIn } from '../syntax/values'
import { isTable, methodOf } from './changes'
import { handOverTimer } from './left-timers'
import { reportLeftovers } from './leftovers'
import { OWN_STORE, storeFor, useStore, useView } from './members'
import { setUpOf } from './packages'
import { cut } from './page-calls'
import { addData, pageCode, pageName } from './page-code'
import type { Cutter } from './page-copy'
import { dataAt, isWrittenRef } from './page-reads'
import { changeOfField, HAS_STAND_IN, IN_SCOPE, isService, namespaceAt } from './routes'
import { routeOf, sortAt, unitsFor } from './routes'
import { whyNoCopy } from './sort'
import { timerFor } from './timers'
import { faultsOf, type Analysis, type Unit } from './unit'

/** What `window.name` may mean in a worker too. */
const ALSO_IN_A_WORKER =
  /^(?:(?:set|clear)(?:Timeout|Interval)|crypto|performance|structuredClone|atob|btoa|fetch|console|Intl|Math|JSON|URL\w*)$/

const READS_BODY = /^(?:json|text|blob|arrayBuffer)$/

export class Walk implements Cutter {
  constructor(
    readonly analysis: Analysis,
    readonly unit: Unit,
  ) {}

  run(): void {
    const { unit, analysis } = this
    const { node: root, binding } = unit
    if (isClass(binding?.value) && root === binding.declaration) this.#leaveOutOf(binding.value)
    for (const node of descendantsOf(root)) {
      const own = declared.get(node)
      if (unit.taken.has(node)) continue
      if (own && this.#isOuter(own) && !isClass(own.declaration)) this.#put(node, analysis.names.of(own))
      else if (own && this.isAlias(own)) this.#drop(own.declaration as t.VariableDeclarator)
      else if (isRoot(node)) this.#use(node)
      else if (node.type === 'ObjectPattern' && analysis.stores.atParameter(node))
        useStore(this, analysis.stores.atParameter(node)!, node)
      else if (isCallOrNew(node)) this.#path(node)
    }
    for (const statement of binding && !isAllowed(root) ? analysis.changesOf(binding).statements : []) {
      const parts = statement.type.endsWith('Declaration')
        ? bindingsIn(statement).filter(({ scope }) => scope === binding!.scope)
        : []
      if (parts.length === 0) unit.need(analysis.unitOf(statement, unit.isScoped), statement)
      for (const part of parts) unit.need(analysis.unitOf(part.declaration, unit.isScoped, part), statement)
    }
    reportLeftovers(analysis, unit)
  }

  goesToPage = (use: Node): boolean => {
    const binding = bindingOf(use)
    if (binding && !this.#isOuter(binding)) return this.isAlias(binding)
    return !this.#isOfStore(use) && routeOf(this.analysis, this.unit, use).to === 'page'
  }

  isAlias = (binding: Binding): boolean => {
    const made = initOf(binding)
    if (!this.unit.isScoped || this.#isOuter(binding) || !isCallOrNew(made) || isReassigned(binding))
      return false
    const names = referencesIn(made)
    const isFree =
      names.every((use) => !bindingOf(use) || this.#isOuter(bindingOf(use)!)) &&
      !/\bthis\b/.test(textOf(made))
    if (
      isWrittenRef(this.analysis, binding) ||
      !isFree ||
      names.length === 0 ||
      this.analysis.stores.at(made)
    )
      return false
    // A service that is made for one request may as well be made where that runs.
    const [only, second] = binding.references
    const isForOneCall =
      made.type === 'NewExpression' && only && !second && isAwaited(callOf(accessOn(only)) ?? only)
    if (isForOneCall) return isService(this.analysis, this.analysis.project.follow(made.callee))
    return /^use[A-Z]/.test(calleeName(made)) && this.goesToPage(names[0])
  }

  callsHandle = (use: Node): boolean => {
    const [binding, chain] = [bindingOf(use), chainFrom(use)]
    const call = callOf(use) ?? callOf(accessOn(use))
    if (!this.unit.isScoped || !binding || !isCall(call) || call !== chain.at(-1)) return false
    if (
      !(isDiscarded(call) || isAwaited(call)) ||
      (isDataMethod(calleeName(call)) && calleeName(call) !== 'clear')
    )
      return false
    return [binding.value, ...binding.references.filter(isAssigned).map(assignedTo)].some((given) => {
      const made = given && unwrap(given.type === 'AwaitExpression' ? given.argument : given)
      const roots = isCall(made)
        ? READS_BODY.test(calleeName(call))
          ? descendantsOf(made).filter(isRoot)
          : referencesIn(made)
        : []
      const root = roots.find((name) => chainFrom(name).includes(made!))
      return root && this.goesToPage(root)
    })
  }

  #isOuter = (binding: Binding): boolean => !contains(this.unit.node, binding.scope)

  #isOfStore(use: Node): boolean {
    const { stores, project } = this.analysis
    if (use.type === 'ThisExpression' || !this.unit.isScoped) return false
    const { node, binding } = project.meaningOf(use)
    return !!(
      stores.at(callOf(node)) ??
      stores.at(node) ??
      (binding &&
        (stores.viewOf(binding) ??
          stores.setUpWith(binding)?.setup?.params.includes(binding.declaration as never)))
    )
  }

  #put(node: Node, code: Code): void {
    const edit = substitute(node, code)
    this.unit.edits.push(this.unit.inputs.has(node) || node === this.unit.node ? replace(node, code) : edit)
  }

  #drop(declarator: t.VariableDeclarator): void {
    for (const node of descendantsOf(declarator)) this.unit.taken.add(node)
    this.unit.edits.push(replace(declarator, '{} = 0'))
  }

  /** A class is made once in each worker. A part of it that needs more is left out, and says so if it is used. */
  #leaveOutOf({ body, superClass }: t.Class): void {
    const { unit, analysis } = this
    for (const part of body.body) {
      const inner = analysis.unitOf(part, false)
      const [fault] = faultsOf([inner])
      for (const node of descendantsOf(part)) unit.taken.add(node)
      if (!fault) {
        unit.need(inner, part)
        unit.parts.push(inner)
        continue
      }
      const refusal = `{ ${superClass && keyOf(part) === 'constructor' ? 'super(); ' : ''}throw new Error(${quote(faults.leftOut(keyOf(part), fault))}) }`
      unit.edits.push(isFunction(part) ? replace(part.body, refusal) : replace(part, ''))
      for (const param of isFunction(part) ? part.params : [])
        if (param.type === 'AssignmentPattern') unit.edits.push(replace(param.right, 'undefined'))
    }
  }

  /** A file of the app that is imported at run time is already there. Other paths must hold from the store's file. */
  #path(call: t.CallExpression | t.OptionalCallExpression | t.NewExpression): void {
    const { project, names } = this.analysis
    const [first, second] = call.arguments
    const [path, source] = [stringOf(first), sourceOf(call)]
    const isImport = call.callee.type === 'Import'
    if (!path || !(isImport || textOf(second ?? call.callee).startsWith('import.meta.'))) return
    const other = isImport && project.load(path, source)
    this.unit.edits.push(
      other
        ? replace(call, ['Promise.resolve(', this.#namespace(other, call), ')'])
        : replace(first, quote(names.specifier(path, source))),
    )
  }

  /** An object with the exports of a file that the code mentions, or with all if it mentions none. */
  #namespace(source: Source, use: Node): Code {
    const { project } = this.analysis
    const exported = [...project.exportsOf(source)]
    const words = new Set(wordsIn(this.unit.node))
    const named = isCall(use) ? exported.filter(([name]) => words.has(name)) : exported
    const fields = (named.length > 0 ? named : exported).map(([name, each]) => {
      const binding = project.trace(each)!
      const isData =
        !binding.origin && !/code|constant/.test(this.analysis.sortOf(binding)) && this.unit.isScoped
      const code = isData ? this.#data(binding, binding.declaration, true) : this.#code(binding, use)
      return [`get ${keyFor(name)}() { return `, code, ' }, ']
    })
    return [standIn('same'), '({ ', fields, '})']
  }

  #use(name: Node): void {
    const { analysis, unit } = this
    const { stores } = analysis
    if (name.type === 'ThisExpression') return this.#this(name)
    const { node: use, binding } = analysis.project.meaningOf(name)
    const isOuter = !binding || this.#isOuter(binding)
    if (this.#isOfStore(name) && (isOuter || stores.at(use))) {
      const opened = stores.at(callOf(use)) && callOf(use)
      const store = stores.at(opened ?? use)
      for (const each of opened ? descendantsOf(opened) : []) unit.taken.add(each)
      if (store) useStore(this, store, opened ?? use)
      if (store && isOuter) this.#put(opened ?? use, storeFor(this, store))
      else if (!store && stores.viewOf(binding!)) this.#put(...useView(this, stores.viewOf(binding!)!, use))
      else if (!store) this.#helper(binding!, use)
      return
    }
    if (!isOuter) return this.isAlias(binding) || this.callsHandle(name) ? cut(this, name) : undefined
    const field = binding ? '' : (keyOf(accessOn(name)) ?? '')
    const isQualified = /^(?:window|self|globalThis)$/.test(textOf(name)) && ALSO_IN_A_WORKER.test(field)
    const global = isQualified ? accessOn(name)! : name
    if (!binding && handOverTimer(this, callOf(global))) return
    const timer = !binding && timerFor(unit, global, isQualified ? field : textOf(name))
    if (timer) return this.#put(global, timer)
    if (isQualified && textOf(name) === 'window') return this.#put(name, 'globalThis')

    const { to, why } = routeOf(analysis, unit, name)
    const vue = [use, accessOn(use) ?? use].find((each) => vueNameOf(each) && vueNameOf(each) !== '*')
    const vueName = (vue && vueNameOf(vue)) ?? ''
    if (/^watch(?:\w*Effect)?$/.test(vueName)) return unit.report(name, faults.watcher(vueName))
    if (HAS_STAND_IN.test(vueName)) return this.#put(vue!, standIn(vueName))
    if (IN_SCOPE.test(vueName) && unit.isScoped) return this.#reactive(vue!, vueName)
    if (to === 'page' && unit.isScoped) return cut(this, use, why)
    // Of what a composable returns, one ref is enough. The rest may be large, and a computed in it could not cross.
    const isField = keyOf(accessOn(accessOn(use) ?? use)) === 'value' && keyOf(accessOn(use)) !== 'value'
    const data = isField && /^use[A-Z]/.test(calleeName(binding?.value)) ? accessOn(use)! : use
    if (to === 'data' && unit.isScoped) return this.#put(data, this.#data(binding!, data))
    if (to === 'page' && (!binding || binding.origin || /code|constant/.test(analysis.sortOf(binding)))) {
      if (!pageGlobalAt(name) || !isGuarded(name)) unit.report(use, faults.noPage(use, why), why)
      return
    }
    const namespace = analysis.project.namespaceOf(binding)
    if (binding) this.#put(use, namespace ? this.#namespace(namespace, use) : this.#code(binding, use))
  }

  #this(use: Node): void {
    const { analysis, unit } = this
    const store = analysis.stores.at(use)
    const { to, why } = routeOf(analysis, unit, use)
    if (unit.isScoped && to === 'page') return cut(this, use, why)
    if (store && unit.isScoped) return useStore(this, store, use)
    const owner = ownerOfThis(use)
    if (!owner || !contains(unit.node, owner)) return unit.report(use, faults.captured('this'))
    const ownClass = classOfThis(use)
    const named = ownClass && bindingsIn(parentOf(ownClass)!).find(({ value }) => value === ownClass)
    const change = named && !callOf(accessOn(use)) && changeOfField(analysis, named, use)
    if (change) return unit.report(use, faults.changed(named.name, change))
    if (owner !== unit.node && parentOf(owner) !== unit.node) return
    if (unit.binding?.value?.type === 'ObjectExpression') {
      for (const part of unitsFor(analysis, unit.binding, use, unit.isScoped)) unit.need(part, use)
    } else if (unit.node.type.startsWith('Class') && accessOn(use)) {
      const sibling = methodOf(analysis.project, parentOf(parentOf(unit.node)!), keyOf(accessOn(use)) ?? '')
      if (sibling && (isFunction(sibling) || callOf(accessOn(use))))
        unit.need(analysis.unitOf(sibling, false), use)
    }
  }

  /** What a setup function is handed: of that, a worker has `action` and `$task`. */
  #helper({ declaration }: Binding, use: Node): void {
    const helpers = `${standIn('helpers')}(${OWN_STORE})`
    const parts = declaration.type === 'ObjectPattern' ? declaration.properties : []
    const key = keyOf(parts.find((part) => bindingsIn(part).includes(bindingOf(use)!)))
    this.#put(use, key ? `${helpers}[${quote(key)}]` : helpers)
  }

  #reactive(use: Node, name: string): void {
    const { analysis, unit } = this
    unit.isReactive = true
    this.#put(use, `${SCOPE}.${name}`)
    const [getter] = callOf(use)?.arguments ?? []
    if (name !== 'computed' || !unit.binding || parentOf(callOf(use)!) !== unit.node) return
    if (!isFunction(getter) || getter.params.length === 0) return
    const last = [pageName(analysis, unit, unit.binding, use), '._value']
    unit.edits.push(insert(getter.end!, `, () => ${dataAt(addData(analysis, unit, getter.params[0], last))}`))
  }

  #data(binding: Binding, use: Node, isDirect = isReassigned(binding)): string {
    const { analysis, unit } = this
    const get = isDirect ? pageName(analysis, unit, binding, use) : pageCode(analysis, unit, use)
    // A computed that stays on the page may derive from anything.
    unit.isReactive ||= vueCallOf(binding.value) === 'computed'
    return dataAt(addData(analysis, unit, use, get, isReassigned(binding)))
  }

  /** Any code or template can change a table that is also in a state, so the worker holds its copy against the page's. */
  #checked(binding: Binding, use: Node): string | undefined {
    const { analysis, unit } = this
    const { name, value, declaration } = binding
    if (!unit.isScoped || !isTable(value) || isAllowed(declaration) || contains(declaration, use)) return
    const { isInState, statements } = analysis.changesOf(binding)
    const isConstructed = chainFrom(use).some(({ type }) => type === 'NewExpression')
    if (!isInState || statements.length > 0 || isConstructed) return
    // Of an object, the worker may have only the properties in use.
    const key = value!.type === 'ObjectExpression' ? keyOf(accessOn(use)) : undefined
    const rest = key === undefined ? '' : `, ${quote(key)}`
    const get = [standIn('contentOf'), '(', pageName(analysis, unit, binding, use), rest, ')']
    const content = dataAt(addData(analysis, unit, use, get))
    return `${standIn('unchanged')}(${quote(faults.changedInState(name))}, ${content}, ${analysis.names.of(binding)}${rest})`
  }

  #code(binding: Binding, use: Node): string {
    const { analysis, unit } = this
    const namespace = namespaceAt(binding, use)
    const name = analysis.names.of(namespace ?? binding, binding.name)
    if (binding.origin) {
      unit.imports.add(binding)
      for (const statement of setUpOf(analysis, binding).statements) unit.need(statement, use)
      return name
    }
    if (binding.declaration.type === 'ClassDeclaration' && !namespace && contains(binding.declaration, use))
      return binding.name
    const sort = sortAt(analysis, binding, use)
    const problem = sort === 'code' || sort === 'constant' ? undefined : whyNoCopy(analysis, binding)
    const operand = accessOn(use) ?? use
    const compared = operand === use ? binding.value : propertyOf(binding.value, keyOf(operand) ?? '')?.value
    const isObject = !!compared && /^(?:Object|Array|New)Expression$/.test(unwrap(compared).type)
    if (isObject && !isAllowed(use) && isCompared(operand)) unit.report(use, faults.comparedObject(operand))
    if (problem) unit.report(use, problem)
    else
      for (const part of unitsFor(analysis, binding, use, unit.isScoped && sort === 'code'))
        unit.need(part, use)
    const checked = sort === 'code' || sort === 'constant' ? this.#checked(binding, use) : undefined
    if (checked) return checked
    // The call waits for the store's async functions even if the action does not, as it does for sibling actions.
    const { value } = binding
    const isAsync = isFunction(value) && (value.async || wordsIn(value).includes('then'))
    const isTracked = isAsync && unit.isScoped && analysis.stores.setUpWith(binding) && use !== unit.node
    return isTracked && !isAwaited(callOf(use) ?? use) ? `${standIn('tracked')}(${SCOPE}, ${name})` : name
  }
}
