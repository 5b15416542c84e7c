// Random actions as source text, since the library chooses how to run an action from its text.
import fc from 'fast-check'
import { toRaw } from 'vue'

export const state = () => ({
  rows: [1, 2, 3].map((id) => ({ id, n: (id * 2) % 5, tags: [id] })),
  selected: null,
  form: { a: 1, deep: { b: 2 } },
  count: 0,
  map: new Map([[0, { n: 0 }]]),
  set: new Set([1]),
  log: [],
  kept: { list: [] },
  echo: 0,
})

/** In the text, `S` is the state, `G` has the getters, `N` is a small number and `ROW` is one of the rows. */
export const GETTERS = {
  total: 'S.rows.reduce((sum, row) => sum + row.n, 0)',
  odd: 'S.rows.filter((row) => row.n % 2)',
  lines: 'S.rows.map((row) => ({ row, twice: row.n * 2 }))',
  index: 'new Map(S.rows.map((row) => [row.id, row]))',
  share: 'G.odd.length + "/" + G.total',
  keys: 'Object.keys(S.form).join() + S.form.a + S.form.deep?.b + Object.hasOwn(S.form, "k1")',
  sizes:
    '[...S.map].map(([key, held]) => key + ":" + held?.n).join() + [...S.set].map((held) => held?.n ?? held)',
  has: '[S.set.has(2), S.map.has(1), S.map.get(0)?.n, S.set.size, "k0" in S.form].join()',
  keptTotal: 'S.kept.list.reduce((sum, row) => sum + row.n, 0)',
  place: 'S.rows.indexOf(S.selected) + "," + S.selected?.n + S.rows[1]?.tags.length',
}

export const WRITES = [
  'S.count += N',
  'S.rows.push({ id: 10 + S.count++, n: N, tags: [] })',
  'S.rows.unshift({ id: 10 + S.count++, n: N, tags: [N] })',
  'S.rows.splice(N, 1)',
  'S.rows.length = Math.min(S.rows.length, N)',
  'S.rows.sort((a, b) => a.n - b.n)',
  'S.rows.reverse()',
  'S.rows = S.rows.filter((row) => row.n !== N)',
  'S.rows = S.rows.map((row) => ({ ...row }))',
  'for (const row of S.rows) row.n = (row.n + N) % 7',
  'if (ROW) ROW.n++',
  'ROW?.tags.push(N)',
  'S.selected = ROW',
  'if (S.selected) S.selected.n = N',
  'S.form["k" + (N % 2)] = N',
  'delete S.form["k" + (N % 2)]',
  'S.form.deep = { b: N }',
  'S.form.deep.b++',
  'S.form = { ...S.form, a: N }',
  'S.map.set(N % 3, ROW)',
  'S.map.delete(N % 3)',
  'S.map.forEach((held) => held && held.n++)',
  'S.map = new Map([...S.map].reverse())',
  'S.set.add(N)',
  'S.set.add(ROW)',
  'S.set.delete(ROW)',
  'S.set.clear()',
  'S.log.push(S.rows.includes(S.selected), S.set.has(ROW), S.selected === ROW)',
  'S.kept = Object.freeze({ list: Object.freeze([...S.rows]) })',
  'S.kept = Object.defineProperty({ list: [...S.rows] }, "__v_skip", { value: true })',
  'if (S.kept.list[N % 2]) S.kept.list[N % 2].n++',
  'S.log.push(S.kept.list.indexOf(ROW), S.kept.list[0] === S.selected)',
  'S.selected = arg.row',
  'S.log.push(S.rows.indexOf(arg.row))',
  'if (arg.row) arg.row.n += N',
  'S.form.deep = { ...arg.fresh }',
]

/** Each gives a value that the action notes. `named` and `has` come in its argument. */
export const READS = [
  ...Object.keys(GETTERS)
    .filter((name) => !['odd', 'lines', 'index'].includes(name))
    .map((name) => `G.${name}`),
  'G[arg.named]',
  'G.odd.map((row) => row.id).join()',
  'G.odd.includes(ROW)',
  'G.lines === G.lines',
  'G.lines.indexOf(G.lines.find((line) => line.twice > N))',
  'G.index.get(N) === S.rows.find((row) => row.id === N)',
  'G.index.get(N)?.n',
  'S.count',
]

export const fill = (text, { S, G, n = 0 }) =>
  text
    .replace(/\bROW\b/g, 'S.rows[N % 3]')
    .replace(/\bS\b/g, S)
    .replace(/\bG\b/g, G)
    .replace(/\bN\b/g, n)

export const compile = (text) => new Function(`return ${text}`)()

/** Lists of statements. Each group of templates is as likely as any other. */
export const statements = (groups, maxLength) =>
  fc.array(fc.record({ text: fc.oneof(...groups.map((group) => fc.constantFrom(...group))), n: fc.nat(4) }), {
    minLength: 1,
    maxLength,
    size: 'max',
  })

export const PAUSES = [
  'await null',
  'await Promise.resolve().then(() => {})',
  'await new Promise(setImmediate)',
]

/** What a caller passes: an object of the store, a new one, a name, and something that cannot cross. */
export const argumentFor = (rows, n) => ({ row: rows[n % 3], fresh: { b: n }, named: 'share', unused() {} })

function print(toRaw, values) {
  const ids = new Map()
  return JSON.stringify(values, (_key, value) => {
    if (!value || typeof value !== 'object') return value === undefined ? '<undefined>' : value
    if (ids.has(toRaw(value))) return `<same as ${ids.get(toRaw(value))}>`
    ids.set(toRaw(value), ids.size)
    if (value.__v_isRef) return { ref: value.value }
    return value instanceof Map || value instanceof Set ? [...value] : value
  })
}

/** Values as text that also tells key order, and which objects are one. Each is read as Vue would track it. */
export const fingerprint = (...values) => print(toRaw, values)

/** The actions of one call. */
export const actionsOfCall = (groups, endings, length) =>
  fc.array(
    fc.tuple(statements(groups, 6), statements([endings], 1)).map((parts) => parts.flat()),
    { minLength: length, maxLength: length },
  )

/**
 * The text of a function that runs these actions in turn, and returns the outcome of each and the state after it.
 * A call costs many times what an action does, so a long search puts many in one.
 */
export const inTurn = (actions, state) =>
  actions.length === 1
    ? actions[0]
    : `async function (...args) {
        const [seen, context] = [[], args[0]]
        const toRaw = (value) => (value.__v_raw ? toRaw(value.__v_raw) : value)
        for (const action of [${actions}]) {
          let outcome
          try { outcome = await action.apply(this, args) } catch (error) { outcome = error.message }
          await new Promise(setImmediate)
          seen.push((${print})(toRaw, [outcome, { ...${state}, echo: 0 }]))
          ${state}.log.length = 0
        }
        return seen
      }`
