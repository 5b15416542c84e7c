import type { Resume, StoreCall, StoreEvent, StoreNotice } from '../../protocol/store'
import type { Part } from '../../replica/wire'
import type { Reply, Runtime, Task } from '../types'
import { Call, type StandIn } from './call'
import { transferOfCommit } from './commit'
import { functionsOf } from './functions'
import { watchBuiltIns } from './guesses'
import type { DraftTools } from './immer'
import { acceptProxies } from './clone'
import { avoidTimers } from './promises'
import { soon } from './promises'
import { Replica } from './replica'

let builtInDraftTools: (() => DraftTools) | undefined

/** A worker module evaluates no text, so it brings Immer itself. */
export function provideDraftTools(tools: () => DraftTools): void {
  builtInDraftTools = tools
}

const DONE = { value: undefined }

/** Makes the runtime that keeps a worker's replicas and runs calls on them. */
export function storeRuntime<Details>(standIn: StandIn<Details>): Runtime {
  return (host) => {
    const replicas = new Map<number, Replica>()
    /** By replica. There are several while some wait for the page. */
    const calls = new Map<number, Call>()
    if (host.mode !== 'inline') {
      watchBuiltIns(() => [...calls.values()].map(({ guesses }) => guesses))
      acceptProxies()
    } else avoidTimers()

    function replicaOf(id: number): Replica {
      if (!replicas.has(id)) replicas.set(id, new Replica())
      return replicas.get(id)!
    }

    async function call(request: StoreCall<Details>, task: Task): Promise<Reply> {
      const { replica: id, parts, action } = request
      const replica = replicaOf(id)
      const { faults, signals } = replica.realm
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
      const onRun = (source: string): void => void (action && running.guesses.readText(source))
      const modules = request.modules.map((module) => functionsOf(host, faults, module, onRun))
      const lists = guard(() => replica.open())
      for (const each of signals.splice(0))
        task.signal.addEventListener('abort', () => each.abort(task.signal.reason))

      const immer = action?.immer
      const tools = immer === true ? builtInDraftTools : immer && (host.compile(immer) as () => DraftTools)
      const running = new Call(replica, {
        host,
        task,
        request,
        lists,
        guard,
        draftTools: tools ? tools() : undefined,
      })
      calls.set(id, running)
      task.emit({ type: 'started' } satisfies StoreEvent)
      try {
        const commit = await running.run(() => standIn(running, modules, request.details))
        return { value: commit, transfer: transferOfCommit(commit) }
      } finally {
        calls.delete(id)
        soon(() => calls.has(id) || replica.renew())
      }
    }

    return {
      call,
      prepare({ replica: id, modules }: StoreNotice) {
        const replica = replicaOf(id)
        replica.prepare()
        for (const module of modules)
          replica.realm.learn(functionsOf(host, replica.realm.faults, module).classes)
        return DONE
      },
      receive({ replica: id, part }: { replica: number; part: Part }) {
        if (calls.has(id)) calls.get(id)!.inbox.push(part)
        else replicaOf(id).receive(part)
        return DONE
      },
      resume: (resume: Resume) => ({ value: calls.get(resume.replica)?.checkpoints.answer(resume) }),
      /** The page has news for a running call, and asks for a checkpoint. */
      wake: (id: number) => ({ value: calls.get(id)?.checkpoints.request() }),
      drop: (id: number) => ({ value: replicas.delete(id) }),
    }
  }
}
