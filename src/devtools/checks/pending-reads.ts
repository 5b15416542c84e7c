/** Warns of an ordinary action that reads an offloaded getter while it is pending, and so gets an old value. */
import { startTimer } from '../../pool'
import type { Getter } from '../../store'
import { runningActions } from '../plain-members'
import { captureStack, framesOf } from './stack'
import { warnOnce } from './warn'

/** Reading a stack is slow, and a loop may read a getter for each row. */
const STACKS_PER_TASK = 20

let stacksRead = 0

export function checkGetterRead(getters: Iterable<Getter>): void {
  if (!runningActions.size || stacksRead === STACKS_PER_TASK) return
  const getter = [...getters].find(({ phase }) => phase === 'pending')
  if (!getter) return
  if (!stacksRead++) startTimer(() => (stacksRead = 0), 0)
  const running = [...runningActions].reverse()
  const [action] = framesOf(captureStack()).flatMap(({ name }) =>
    running.filter(({ frames }) => frames.includes(name)),
  )
  if (!action) return
  const { store, name, runtime } = getter.source.describe()
  const status = runtime.name === 'vuex' ? `offloadStatus(store, '${name}')` : `store.$offload.${name}`
  warnOnce(
    `settled ${action.name} ${store}.${name}`,
    `The action ${action.name} read the getter ${store}.${name} while it was pending, and got an old value. Write \`await ${status}.settled()\` before the read, or offload the action too.`,
  )
}
