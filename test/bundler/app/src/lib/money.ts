export class Money {
  constructor(public cents: number) {}

  times(factor: number): Money {
    return new Money(this.cents * factor)
  }
}
