import { defineConfig } from 'vitest/config'

// These tests install hundreds of packages and take minutes, so `npm test` leaves them to `npm run test:install`.
export default defineConfig({
  test: {
    include: ['test/package/install/*.test.js'],
    globalSetup: 'test/support/browser-report.js',
    fileParallelism: false,
    testTimeout: 300_000,
    hookTimeout: 900_000,
    expect: { poll: { timeout: 30_000 } },
  },
})
