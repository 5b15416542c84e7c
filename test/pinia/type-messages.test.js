// @vitest-environment node
import { resolve } from 'node:path'
import ts from 'typescript'
import { expect, it } from 'vitest'

/** What the compiler says of each line of a program. */
function messagesOf(lines) {
  const file = resolve('test/pinia/misspelt.ts')
  const { config } = ts.readConfigFile('tsconfig.json', ts.sys.readFile)
  const options = { ...ts.parseJsonConfigFileContent(config, ts.sys, resolve()).options, types: [] }
  const host = ts.createCompilerHost(options)
  host.readFile = (name) => (name === file ? lines.join('\n') : ts.sys.readFile(name))
  const program = ts.createProgram([file], options, host)
  const source = program.getSourceFile(file)
  const messages = lines.map(() => '')
  for (const { start, messageText } of program.getSemanticDiagnostics(source))
    messages[source.getLineAndCharacterOfPosition(start).line] += ts.flattenDiagnosticMessageText(
      messageText,
      '\n',
    )
  return messages
}

it('shows the valid names for a misspelt one in `offload`', { timeout: 180_000 }, () => {
  const [imports, option, setup, vuex] = messagesOf([
    `import { defineStore } from 'pinia-offload'; import { withOffload } from 'pinia-offload/vuex'; import { computed } from 'vue'`,
    `defineStore('a', { state: () => ({ n: 0 }), getters: { twice: (s) => s.n * 2 }, actions: { work() { this.n++ } }, offload: { wrok: true } })`,
    `defineStore('b', () => ({ twice: computed(() => 2), work() {} }), { offload: { wrok: true } })`,
    `withOffload({ getters: { twice: () => 2 }, actions: { work() {} }, offload: { wrok: true } })`,
  ])
  expect(imports).toBe('')
  for (const message of [option, setup]) {
    expect(message).toMatch(
      /No such action or getter\. The store has.: ("work" \| "twice"|"twice" \| "work")/,
    )
    expect(message).not.toContain("type 'never'")
  }
  expect(vuex).toMatch(/'wrok' does not exist in type '\{ (work|twice)\?.*; (work|twice)\?/)
})
