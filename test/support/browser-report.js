import { BROWSER_NAMES, reasonToSkip } from './browser-launch.js'

/** Vitest's global setup: a run that leaves out a browser says so last, where it is read, or fails in CI. */
export default function reportSkippedBrowsers() {
  const notes = BROWSER_NAMES.filter(reasonToSkip).map(
    (name) => `Tests in ${name} are skipped: ${reasonToSkip(name)}.`,
  )
  if (notes.length && process.env.REQUIRE_BROWSERS) {
    throw new Error(`REQUIRE_BROWSERS allows no skip. ${notes.join(' ')}`)
  }
  return () => notes.forEach((note) => console.warn(note))
}
