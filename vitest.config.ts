import { defineConfig } from 'vitest/config'
import { embedForVite } from './scripts/embed.js'
import { aliases } from './scripts/entries.js'

export default defineConfig({
  plugins: [embedForVite],
  resolve: { alias: aliases },
  test: {
    include: ['test/**/*.test.{js,ts}'],
    environment: 'happy-dom',
    globalSetup: 'test/support/browser-report.js',
    testTimeout: 60_000,
    hookTimeout: 180_000,
  },
})
