import type { Part } from '../../replica/wire'
import type { StoreCall, StoreEvent, StoreNotice } from '../../protocol/store'
import type { Reply, Runtime, Task } from '../types'
import { Faults } from './faults'
import { functionsOf } from './functions'
import type { DraftTools } from './immer'
import { Replica } from './replica'
import { Session, transferOfCommit, type StandIn } from './session'

/** The ways in which an action leaves a callback behind. */
const SCHEDULERS = ['setTimeout', 'setInterval', 'setImmediate', 'requestAnimationFrame', 'fetch']

const DEFINERS = ['defineProperty', 'defineProperties']

/** Text that shows that a part of a function may run later. */
const RUNS_LATER = /\basync\b|\.(then|finally|addEventListener)\(|\.on[a-z]+ ?=[^=]/

/** Text without which a function cannot make a symbol or a non-enumerable key. */
const HIDES_KEYS = /define(Prop|[GS]etter)|Symbol|Reflect|\b(eval|Function|import|globalThis|self)\b/

let builtInDraftTools: (() => DraftTools) | undefined

/** A worker module evaluates no text, so it brings Immer itself. */
export function provideDraftTools(tools: () => DraftTools): void {
  builtInDraftTools = tools
}

/** Has the built-in functions of these names report each call, with its first argument. */
function watchCalls(owner: object, names: string[], onCall: (first: unknown) => void): void {
  const functions = owner as Record<string, (...args: unknown[]) => unknown>
  for (const name of names) {
    if (!functions[name]) continue
    functions[name] = new Proxy(functions[name], {
      apply(builtIn, _this, args) {
        onCall(args[0])
        return builtIn(...args)
      },
    })
  }
}

/** Makes the runtime that keeps a worker's replicas and runs actions on them. */
export function storeRuntime<Details>(standIn: StandIn<Details>): Runtime {
  return (host) => {
    const replicas = new Map<number, Replica>()
    const faults = new Faults()
    let running: Replica | undefined
    // An inline worker shares the app's globals. It leaves them alone, and assumes the worst of every call.
    const isWatching = host.mode !== 'inline'
    const expose = (): void => void (running && (running.isExposed = true))
    if (isWatching) {
      watchCalls(globalThis, SCHEDULERS, expose)
      for (const owner of [Object, Reflect])
        watchCalls(owner, DEFINERS, (target) => running?.noteDefinition(target))
    }

    function onRun(source: string): void {
      if (RUNS_LATER.test(source)) expose()
      if (running && HIDES_KEYS.test(source)) running.mayHideKeys = true
    }

    function replicaOf(id: number): Replica {
      if (!replicas.has(id)) replicas.set(id, new Replica(faults))
      return replicas.get(id)!
    }

    async function call(
      { replica: id, parts, modules: code, action }: StoreCall<Details>,
      task: Task,
    ): Promise<Reply> {
      const replica = replicaOf(id)
      const { realm } = replica
      function guard<Result>(step: () => Result): Result {
        try {
          return step()
        } catch (error) {
          replicas.delete(id)
          task.emit({ type: 'lost' } satisfies StoreEvent)
          return faults.raise(error)
        }
      }

      for (const part of parts) replica.receive(part)
      const modules = code.map((module) => functionsOf(host, faults, module, onRun))
      const args = guard(() => replica.open())
      const signals = realm.signals.splice(0)
      if (!action) return { value: undefined }

      if (signals.length)
        task.signal.addEventListener('abort', () => signals.forEach((each) => each.abort(task.signal.reason)))
      const { immer } = action
      const draftTools =
        immer === true ? builtInDraftTools : immer && (host.compile(immer) as () => DraftTools)
      const session = new Session(
        replica,
        faults,
        action.unpicked,
        task,
        guard,
        draftTools ? draftTools() : undefined,
      )
      faults.first = undefined
      running = replica
      replica.isExposed = replica.isUnwatched = !isWatching
      replica.mayHideKeys = host.mode !== 'source'
      task.emit({ type: 'started' } satisfies StoreEvent)
      try {
        const commit = await session.run(() => standIn(session, { ...action, args, modules }))
        return { value: commit, transfer: transferOfCommit(commit) }
      } catch (error) {
        replica.isSuspect = true
        throw faults.first ?? error
      } finally {
        running = undefined
      }
    }

    return {
      call,
      prepare({ replica: id, modules }: StoreNotice) {
        const replica = replicaOf(id)
        replica.prepare()
        for (const module of modules) replica.realm.learn(functionsOf(host, faults, module, onRun).classes)
        return { value: undefined }
      },
      receive({ replica: id, part }: { replica: number; part: Part }) {
        const replica = replicaOf(id)
        if (replica === running) replica.inbox.push(part)
        else replica.receive(part)
        return { value: undefined }
      },
      drop: (replica: number) => ({ value: replicas.delete(replica) }),
    }
  }
}
