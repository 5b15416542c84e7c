import type { ServedClass } from '../analysis/classes'
import type { Site } from '../sites/site'
import { keyFor, quote } from './code'

/** The variable that holds a class. One that the plugin imports is named after its origin, so no two clash. */
function variableFor({ name, origin }: ServedClass): string {
  if (!origin) return name
  return `__offloadClass_${Buffer.from(`${origin.from} ${origin.name}`).toString('hex')}`
}

/** The `classes` field of a mark or of a served store. A getter, since a class may be declared further down. */
export function classesField(classes: ServedClass[]): string {
  const fields = classes.map((each) => `${keyFor(each.name)}: ${variableFor(each)}`)
  return classes.length > 0 ? `get classes() { return { ${fields.join(', ')} } }, ` : ''
}

/** Imports the classes that the file does not name itself. Both threads need them. */
export function classImports(sites: Site[]): string[] {
  const statements = sites
    .flatMap(({ classes = [] }) => classes)
    .flatMap((each) => {
      const { origin } = each
      return origin ? `import { ${origin.name} as ${variableFor(each)} } from ${quote(origin.from)};` : []
    })
  return [...new Set(statements)]
}
