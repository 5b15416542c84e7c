/**
 * Tests the package as a user gets it.
 *
 *   const app = await createApp({ from: 'test/bundler/app', link: ['vite', 'vue', 'pinia'] })
 *   await app.node('build.js')
 *   await app.remove()
 *
 * packedTarball()     The path of the tarball. It is built in a temporary folder, never in dist/, and only once
 *                     for each state of the sources, however many test files ask for it. TARBALL names one to
 *                     use instead.
 * createApp(options)  A folder outside the checkout in which `npm install` has put the tarball. Options:
 *                       from     a folder to copy in, from the repository's root
 *                       files    more files, as `{ path: text }`
 *                       install  packages to install too, in the versions that the checkout has
 *                       link     packages of the checkout to link in, which is quicker than installing them
 * createEmptyApp()    The same folder, with only a package.json.
 * routesFor(folder)   The text files of a build, as routes for `serve`.
 *
 * An app is `{ root, write(path, text), edit(path, from, to), read(path), node(...args), run(command, ...args),
 * install(...args), remove() }`. `node`, `run` and `install` (npm's) resolve to `{ stdout, stderr }`.
 */
import { execFile } from 'node:child_process'
import { createHash } from 'node:crypto'
import { existsSync } from 'node:fs'
import * as fs from 'node:fs/promises'
import { tmpdir } from 'node:os'
import { dirname, join, resolve } from 'node:path'
import { setTimeout as delay } from 'node:timers/promises'
import { fileURLToPath } from 'node:url'
import { promisify } from 'node:util'
import manifest from '../../package.json'

const CHECKOUT = join(dirname(fileURLToPath(import.meta.url)), '../..')
const CACHE = join(CHECKOUT, 'node_modules/.cache/packed')
const SHIPPED = ['README.md', 'LICENSE', ...manifest.files.filter((name) => name !== 'dist')]
const INPUTS = [
  'src',
  'scripts',
  'package.json',
  'package-lock.json',
  'tsconfig.json',
  'tsup.config.ts',
  ...SHIPPED,
]

/** The environment of a user's shell: without what npm and Vitest have set for this process. */
export const cleanEnv = Object.fromEntries(
  Object.entries(process.env).filter(
    ([name]) =>
      !/^(VITEST|NODE_ENV$|TEST$|MODE$|npm_(package|lifecycle)_|npm_config_local_prefix)/.test(name),
  ),
)

async function exec(command, args, cwd) {
  try {
    return await promisify(execFile)(command, args, { cwd, env: cleanEnv, maxBuffer: 2 ** 26 })
  } catch (error) {
    error.message += error.stdout ?? ''
    throw error
  }
}

const makeTemp = async (name) => fs.realpath(await fs.mkdtemp(join(tmpdir(), `offload-${name}-`)))
const remove = (path) => fs.rm(path, { recursive: true, force: true })

async function hashOf(paths, hash = createHash('sha256')) {
  for (const path of paths.filter(existsSync)) {
    if (!(await fs.stat(path)).isDirectory()) hash.update(path).update(await fs.readFile(path))
    else
      await hashOf(
        (await fs.readdir(path)).sort().map((name) => join(path, name)),
        hash,
      )
  }
  return hash
}

async function pack(tarball) {
  const stage = await makeTemp('pack')
  try {
    await exec(
      process.execPath,
      ['node_modules/tsup/dist/cli-default.js', '--out-dir', join(stage, 'dist')],
      CHECKOUT,
    )
    for (const name of SHIPPED) await fs.cp(join(CHECKOUT, name), join(stage, name), { recursive: true })
    // npm 10 runs `prepare` in spite of --ignore-scripts, and the stage has nothing to build from.
    await fs.writeFile(join(stage, 'package.json'), JSON.stringify({ ...manifest, scripts: undefined }))
    const { stdout } = await exec('npm', ['pack', '--silent'], stage)
    // Renamed into place, so that no other test file sees half of it.
    await fs.copyFile(join(stage, stdout.trim()), `${tarball}.part`)
    await fs.rename(`${tarball}.part`, tarball)
  } finally {
    await remove(stage)
  }
}

/** Takes a lock between test processes. One whose holder has died is cleared for the next try. */
async function tryLock(lock) {
  try {
    await fs.writeFile(lock, String(process.pid), { flag: 'wx' })
    return true
  } catch {
    try {
      process.kill(Number(await fs.readFile(lock, 'utf8')) || process.pid, 0)
    } catch (error) {
      if (error.code === 'ESRCH') await remove(lock)
    }
    return false
  }
}

async function packOnce() {
  const hash = await hashOf(INPUTS.map((name) => join(CHECKOUT, name)))
  const tarball = join(CACHE, `${hash.digest('hex').slice(0, 16)}.tgz`)
  await fs.mkdir(CACHE, { recursive: true })
  while (!existsSync(tarball)) {
    if (await tryLock(`${tarball}.lock`)) await pack(tarball).finally(() => remove(`${tarball}.lock`))
    else await delay(200)
  }
  return tarball
}

let packed

export const packedTarball = () =>
  (packed ??= process.env.TARBALL ? resolve(process.env.TARBALL) : packOnce())

/** `name@version`, for the version of a package that the checkout is tested with. */
export const pinned = (name) => `${name}@${manifest.devDependencies[name]}`

export async function createEmptyApp() {
  const root = await makeTemp('app')
  const app = {
    root,
    read: (path) => fs.readFile(join(root, path), 'utf8'),
    async write(path, text) {
      await fs.mkdir(dirname(join(root, path)), { recursive: true })
      await fs.writeFile(join(root, path), text)
    },
    async edit(path, before, after) {
      const text = await app.read(path)
      if (!text.includes(before)) throw new Error(`${path} does not contain ${before}`)
      await app.write(path, text.replace(before, after))
    },
    node: (...args) => exec(process.execPath, args, root),
    run: (command, ...args) => exec(command, args, root),
    install: (...args) =>
      exec('npm', ['install', '--prefer-offline', '--no-audit', '--no-fund', ...args], root),
    remove: () => remove(root),
  }
  await app.write('package.json', JSON.stringify({ name: 'app', private: true, type: 'module' }))
  return app
}

export async function createApp({ from, files = {}, install = [], link = [] } = {}) {
  const tarball = await packedTarball()
  const app = await createEmptyApp()
  const { root } = app
  await app.install(tarball, ...install.map(pinned))
  for (const name of link) {
    const path = join(root, 'node_modules', name)
    await fs.mkdir(dirname(path), { recursive: true })
    await fs.symlink(join(CHECKOUT, 'node_modules', name), path, 'junction')
  }
  if (from) await fs.cp(join(CHECKOUT, from), root, { recursive: true })
  for (const [path, text] of Object.entries(files)) await app.write(path, text)
  return app
}

export async function routesFor(folder) {
  const routes = {}
  for (const path of await fs.readdir(folder, { recursive: true })) {
    if (path.includes('.')) routes[`/${path}`] = await fs.readFile(join(folder, path), 'utf8')
  }
  return { ...routes, '/': routes['/index.html'] }
}
