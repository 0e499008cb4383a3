/** A list that grows at its end and shrinks at either end, in amortised constant time. Items keep their indices. */
export class SlidingList<T> {
  #items: (T | undefined)[] = [];
  /** The index of `#items[0]`. */
  #offset: number = 0;
  #start: number = 0;

  /** The index of the first item. */
  get start(): number {
    return this.#start;
  }

  /** The index that the next item will have. */
  get end(): number {
    return this.#offset + this.#items.length;
  }

  get(index: number): T | undefined {
    return index < this.#start ? undefined : this.#items[index - this.#offset];
  }

  push(item: T): void {
    this.#items.push(item);
  }

  dropBefore(index: number): void {
    if (index <= this.#start) return;
    const count = index - this.#offset;
    if (count * 2 > this.#items.length) {
      this.#items = this.#items.slice(count);
      this.#offset = index;
    } else {
      this.#items.fill(undefined, this.#start - this.#offset, count);
    }
    this.#start = index;
  }

  dropFrom(index: number): void {
    this.#items.length = index - this.#offset;
  }

  /** The index of the first item that passes `test`, or `end`. Every item after one that passes must pass too. */
  bisect(test: (item: T) => boolean): number {
    let low = this.#start;
    let high = this.end;
    while (low < high) {
      const middle = low + ((high - low) >>> 1);
      if (test(this.get(middle)!)) high = middle;
      else low = middle + 1;
    }
    return low;
  }
}
