import { defineConfig } from 'vitest/config'
import { embedForVite } from '../../scripts/embed.js'
import { aliases } from '../../scripts/entries.js'

export default defineConfig({
  plugins: [embedForVite],
  resolve: { alias: aliases },
  test: { include: ['test/soak/*.soak.js'], testTimeout: 3_600_000, maxWorkers: 1 },
})
