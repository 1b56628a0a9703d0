import type { Stats } from 'node:fs';

/** Keeps a value that was computed from a file, until the file changes. */
export class FileCache<Value> {
  private readonly entries = new Map<string, { readonly stamp: string; readonly value: Value }>();

  /** Returns the value for the file, whose current status is `stats`. Calls `compute` if there is none yet. */
  get(path: string, { ino, ctimeMs, size }: Stats, compute: () => Value): Value {
    const stamp = `${ino} ${ctimeMs} ${size}`;
    let entry = this.entries.get(path);
    if (entry?.stamp !== stamp) this.entries.set(path, (entry = { stamp, value: compute() }));
    return entry.value;
  }
}
