import { defineConfig } from 'vitest/config'
import { embedForVite } from './scripts/embed'
import { aliases } from './scripts/entries'

export default defineConfig({
  plugins: [embedForVite],
  resolve: { alias: aliases },
  test: {
    include: ['test/**/*.test.{js,ts}'],
    environment: 'happy-dom',
    testTimeout: 60_000,
    hookTimeout: 180_000,
  },
})
