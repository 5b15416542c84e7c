import { availableParallelism } from 'node:os'
import { defineConfig, mergeConfig } from 'vitest/config'
import { embedForVite } from './scripts/embed.js'
import { aliases } from './scripts/entries.js'
import { versionProjects } from './test/package/versions.js'

const shared = defineConfig({
  plugins: [embedForVite],
  resolve: { alias: aliases },
  test: {
    environment: 'happy-dom',
    // Tests wait for events, so these limits only end a hang. They are long enough for a loaded machine.
    testTimeout: 60_000,
    hookTimeout: 300_000,
    expect: { poll: { timeout: 30_000 } },
  },
})

const all = defineConfig({
  test: {
    name: 'all',
    include: ['test/**/*.test.{js,ts}'],
    exclude: ['**/node_modules/**', 'test/soak/**', 'test/package/install/**'],
  },
})

const pinia3 = defineConfig({
  resolve: { alias: { pinia: 'pinia3', '@pinia/testing': 'pinia3-testing' } },
  test: {
    name: 'pinia3',
    include: ['test/pinia/**/*.test.js', 'test/package/versions.test.js'],
    // Left to Node, its own import of 'pinia' would get Pinia 4.
    server: { deps: { inline: ['pinia3-testing'] } },
  },
})

export default defineConfig({
  test: {
    projects: [all, pinia3, ...versionProjects].map((project) => mergeConfig(shared, project)),
    globalSetup: ['test/support/browser-report.js', 'test/support/browser-share.js'],
    // A test file can keep a second core busy with its workers, its browser or its build, but often it waits.
    maxWorkers: Math.max(2, Math.floor(availableParallelism() / 2)),
  },
})
