const warned = new Set<string>()

export const hasWarned = (topic: string): boolean => warned.has(topic)

export function warnOnce(topic: string, message: string): void {
  if (warned.has(topic)) return
  warned.add(topic)
  console.warn(`[pinia-offload] ${message}`)
}
