// @vitest-environment node
import { existsSync, readdirSync, readFileSync } from 'node:fs'
import { dirname, join } from 'node:path'
import { expect, it } from 'vitest'

const DOCS = readdirSync('docs')
  .filter((name) => name.endsWith('.md'))
  .map((name) => `docs/${name}`)

const proseOf = (page) => readFileSync(page, 'utf8').replace(/^ *```[^]*?^ *```$/gm, '')

/** The targets of a page's links and pictures that lie in the repository. */
function linksOf(page) {
  const prose = proseOf(page).replace(/`[^`\n]*`/g, '')
  return [...prose.matchAll(/\]\(([^)\s]+)|^\[[^\]]+\]: +(\S+)|\b(?:href|src)="([^"]+)/gm)]
    .map(([, inline, reference, html]) => inline ?? reference ?? html)
    .filter((target) => !/^[a-z]+:/.test(target))
}

/** The anchors that GitHub gives a page. */
function anchorsOf(page) {
  const prose = proseOf(page)
  const anchors = new Set([...prose.matchAll(/<a (?:id|name)="([^"]+)/g)].map(([, id]) => id))
  for (const [, heading] of prose.matchAll(/^#+ +(.+)/gm)) {
    const slug = heading
      .toLowerCase()
      .replace(/\]\([^)]*\)|[^\p{L}\p{N}_ -]/gu, '')
      .replaceAll(' ', '-')
    let anchor = slug
    for (let count = 1; anchors.has(anchor); count++) anchor = `${slug}-${count}`
    anchors.add(anchor)
  }
  return anchors
}

function resolves(page, link) {
  const [path, anchor] = decodeURI(link).split('#')
  const target = path ? join(dirname(page), path) : page
  return existsSync(target) && (!anchor || !target.endsWith('.md') || anchorsOf(target).has(anchor))
}

it.each(['README.md', 'CONTRIBUTING.md', ...DOCS])('resolves every link and anchor in %s', (page) => {
  expect(linksOf(page).filter((link) => !resolves(page, link))).toEqual([])
})

it('links only to files that the package has', () => {
  const shipped = [...JSON.parse(readFileSync('package.json', 'utf8')).files, 'README.md', 'LICENSE']
  const targets = ['README.md', 'CONTRIBUTING.md', ...DOCS].flatMap((page) =>
    linksOf(page).map((link) => (link[0] === '#' ? page : join(dirname(page), link.split('#')[0]))),
  )
  expect(targets.filter((target) => !shipped.includes(target.split('/')[0]))).toEqual([])
})

it('lists every page in the README', () => {
  expect(linksOf('README.md')).toEqual(expect.arrayContaining(DOCS))
})

it('names only npm scripts that exist', () => {
  const { scripts } = JSON.parse(readFileSync('package.json', 'utf8'))
  const named = ['README.md', 'CONTRIBUTING.md', ...DOCS].flatMap((page) =>
    [...readFileSync(page, 'utf8').matchAll(/npm run ([\w:-]*\w)/g)].map(([, name]) => name),
  )
  expect(Object.keys(scripts)).toEqual(expect.arrayContaining(named))
})
