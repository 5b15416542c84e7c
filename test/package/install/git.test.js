import { existsSync } from 'node:fs'
import { cp } from 'node:fs/promises'
import { join } from 'node:path'
import { pathToFileURL } from 'node:url'
import { codeIn } from '../../support/docs.js'
import { createEmptyApp, pinned } from '../../support/package.js'
import { describeReadmeExample, TOOLS } from '../readme.js'

/** A repository of the checkout as it is now, so that changes are tested before they are committed. */
async function commitCheckout() {
  const clone = await createEmptyApp()
  const listing = ['ls-files', '-z', '--cached', '--others', '--exclude-standard']
  const { stdout } = await clone.run('git', '-C', process.cwd(), ...listing)
  for (const path of stdout.split('\0').filter(existsSync)) await cp(path, join(clone.root, path))
  const settings = ['user.name=test', 'user.email=test@example.invalid', 'commit.gpgsign=false']
  await clone.run('git', 'init')
  await clone.run('git', 'add', '.')
  await clone.run('git', ...settings.flatMap((setting) => ['-c', setting]), 'commit', '--message', 'Test')
  return clone
}

describeReadmeExample("the README's example, after its install line", async () => {
  const clone = await commitCheckout()
  const app = await createEmptyApp()
  try {
    const packages = codeIn('README.md', 'git+file:')
      .trim()
      .replace('npm install ', '')
      .replace('file:///path/to/pinia-offload', pathToFileURL(clone.root).href)
      .split(' ')
    // The tools come first and by version, so that a new release of one cannot fail this test.
    await app.install('--save-exact', ...TOOLS.map(pinned))
    await app.install(...packages)
  } finally {
    await clone.remove()
  }
  return app
})
