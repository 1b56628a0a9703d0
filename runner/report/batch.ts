const BATCH_SIZE = 16_384;
const PATIENCE_MS = 20;

export interface Batch {
  add(text: string): void;
  flush(): void;
  /** Throws what a write that nobody waited for has thrown. */
  check(): void;
}

/** Gathers small writes into few, yet keeps none for longer than a reader would notice. */
export function batch(out: (text: string) => void): Batch {
  let pending = '';
  let timer: NodeJS.Timeout | undefined;
  let failure: { readonly error: unknown } | undefined;

  function flush(): void {
    const text = pending;
    pending = '';
    if (text) out(text);
  }

  function flushLate(): void {
    timer = undefined;
    try {
      flush();
    } catch (error) {
      failure ??= { error };
    }
  }

  return {
    flush,
    add(text) {
      pending += text;
      if (pending.length >= BATCH_SIZE) flush();
      else timer ??= setTimeout(flushLate, PATIENCE_MS).unref();
    },
    check() {
      if (failure) throw failure.error;
    },
  };
}
