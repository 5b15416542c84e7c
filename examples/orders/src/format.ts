const dollars = (options?: Intl.NumberFormatOptions) => {
  const format = new Intl.NumberFormat('en', { style: 'currency', currency: 'USD', ...options })
  return (cents: number) => format.format(cents / 100)
}

export const money = dollars()
export const roughMoney = dollars({ notation: 'compact', minimumFractionDigits: 2, maximumFractionDigits: 2 })
export const count = new Intl.NumberFormat('en', { maximumFractionDigits: 0 }).format
