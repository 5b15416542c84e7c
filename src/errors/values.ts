/** The built-in type of a value, such as `Map`, or `Object` for plain objects and the user's own classes. */
export const tagOf = (value: unknown): string => Object.prototype.toString.call(value).slice(8, -1)

/** Whether `value` is a Vue component, from whose fields the whole app can be reached. */
export const isComponent = (value: unknown): boolean =>
  typeof (value as { $emit?: unknown })?.$emit === 'function'

/** A minifier leaves a class one or two letters, which tell nobody anything. A number tells namesakes apart. */
export const isMinified = (className: string): boolean => /^[\w$]{1,2}( \(|$)/.test(className)
