/** Numbers, of which the least comes out first. */
export class MinHeap {
  private readonly values: number[] = [];

  get size(): number {
    return this.values.length;
  }

  push(value: number): void {
    const { values } = this;
    let at = values.length;
    for (let parent; at > 0 && values[(parent = (at - 1) >> 1)]! > value; at = parent)
      values[at] = values[parent]!;
    values[at] = value;
  }

  pop(): number | undefined {
    const { values } = this;
    const [least, last] = [values[0], values.pop()!];
    if (values.length === 0) return least;
    let at = 0;
    for (let child = 1; child < values.length; child = 2 * at + 1) {
      if (child + 1 < values.length && values[child + 1]! < values[child]!) child++;
      if (values[child]! >= last) break;
      values[at] = values[child]!;
      at = child;
    }
    values[at] = last;
    return least;
  }
}
