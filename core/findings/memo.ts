interface Level<Value> {
  next?: WeakMap<object, Level<Value>>;
  last?: { detail: string; value: Value };
}

/** Remembers a result for as long as all the objects that it came from live. `detail` stands for any other input. */
export class Memo<Value> {
  private readonly root: Level<Value> = {};

  get(inputs: readonly object[], detail: string, compute: () => Value): Value {
    let level = this.root;
    for (const input of inputs) {
      const next = (level.next ??= new WeakMap());
      let inner = next.get(input);
      if (!inner) next.set(input, (inner = {}));
      level = inner;
    }
    if (level.last?.detail !== detail) level.last = { detail, value: compute() };
    return level.last.value;
  }
}
