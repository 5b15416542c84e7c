declare module '*?embed' {
  /** An expression that evaluates to the module's default export; see scripts/embed.ts. */
  const source: string
  export default source
}
