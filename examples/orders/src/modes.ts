export const MODES = { plain: 'Plain Pinia', offload: 'Offloaded' }

export type Mode = keyof typeof MODES
