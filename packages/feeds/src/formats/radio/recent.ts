/** A map that keeps the `least` most recently used entries, and never more than twice as many. */
export class Recent<Key, Value> {
  private young = new Map<Key, Value>();
  private old = new Map<Key, Value>();

  /** By default, enough for all the traffic that a worldwide feed hears at one time. */
  constructor(private readonly least = 50_000) {}

  get(key: Key): Value | undefined {
    const young = this.young.get(key);
    if (young !== undefined) return young;
    const old = this.old.get(key);
    return old === undefined ? undefined : this.set(key, old);
  }

  set(key: Key, value: Value): Value {
    if (this.young.size >= this.least) [this.old, this.young] = [this.young, new Map<Key, Value>()];
    this.young.set(key, value);
    return value;
  }

  delete(key: Key): void {
    this.young.delete(key);
    this.old.delete(key);
  }
}
