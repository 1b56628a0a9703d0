const BATCH_SIZE = 16_384;
const MAX_DELAY_MS = 100;

export interface Batch {
  add(text: string): void;
  flush(): void;
  /** Throws the error of a delayed write, if one has failed. */
  check(): void;
}

/** Returns a buffer that combines small writes. It delays none for longer than `MAX_DELAY_MS`. */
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
      else timer ??= setTimeout(flushLate, MAX_DELAY_MS).unref();
    },
    check() {
      if (failure) throw failure.error;
    },
  };
}
