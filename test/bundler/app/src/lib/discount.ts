export const discount = 5
