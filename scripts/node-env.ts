/**
 * Lets the package run where `process` does not exist, as under an import map. It then behaves as in production.
 *
 * The sources compare `process.env.NODE_ENV` inline, since bundlers drop development code only where they see that
 * text. The build keeps the text and puts a guard in front. A bundler is left with `guard && false`, which is as dead.
 */
import { readFile } from 'node:fs/promises'
import type { Plugin } from 'esbuild'

// Written out at each use, since esbuild would keep a shared function whose calls it has dropped.
const GUARD = '/* @__PURE__ */ (() => { try { return [process.env.NODE_ENV] } catch {} })()'

const USE = /process\.env\.NODE_ENV(?: ([!=]==) '(\w+)')?/g
const COMMENT_LINE = /^\s*(\/\/|\/?\*)/

function guard(line: string): string {
  if (COMMENT_LINE.test(line)) return line
  return line.replace(USE, (comparison, operator?: string, mode?: string) => {
    if (!operator)
      throw new Error(`Compare process.env.NODE_ENV with a string, using === or !==: ${line.trim()}`)
    const holdsInProduction = (operator === '===') === (mode === 'production')
    return holdsInProduction ? `(!${GUARD} || ${comparison})` : `(!!${GUARD} && ${comparison})`
  })
}

export const guardNodeEnv: Plugin = {
  name: 'guard-node-env',
  setup(esbuild) {
    esbuild.onLoad({ filter: /\.ts$/, namespace: 'file' }, async ({ path }) => {
      // These run in Node only, and may print such a comparison.
      if (/src[\\/](bundler|nuxt)[\\/]/.test(path)) return
      const source = await readFile(path, 'utf8')
      const guarded = source.split('\n').map(guard).join('\n')
      if (guarded === source) return
      return { contents: guarded, loader: 'ts' }
    })
  },
}
