/**
 * Buffered text that is longer than this is converted to a Buffer, because a string built with `+=` uses much more
 * memory.
 */
const PACK_SIZE = 4096;

export interface InOrder {
  add(index: number, text: string): void;
  end(index: number): void;
  /** Writes all buffered text, skipping the scripts that never started. */
  drain(): void;
}

interface Buffered {
  readonly packed: Buffer[];
  loose: string;
  ended: boolean;
}

/**
 * Puts the text of parallel scripts in order: the first unfinished script's is written at once, and later scripts' is
 * buffered.
 */
export function inOrder(write: (text: string) => void): InOrder {
  const buffers = new Map<number, Buffered>();
  let head = 0;

  function bufferOf(index: number): Buffered {
    const found = buffers.get(index) ?? { packed: [], loose: '', ended: false };
    buffers.set(index, found);
    return found;
  }

  /** Writes a script's buffered text, and returns whether the script has ended. */
  function writeBuffered(index: number): boolean {
    const found = buffers.get(index);
    if (!found) return false;
    buffers.delete(index);
    for (const bytes of found.packed) write(bytes.toString());
    write(found.loose);
    return found.ended;
  }

  return {
    add(index, text) {
      if (index === head) return write(text);
      const found = bufferOf(index);
      found.loose += text;
      if (found.loose.length < PACK_SIZE) return;
      found.packed.push(Buffer.from(found.loose));
      found.loose = '';
    },
    end(index) {
      if (index !== head) bufferOf(index).ended = true;
      else while (writeBuffered(++head));
    },
    drain() {
      for (const index of [...buffers.keys()].sort((a, b) => a - b)) writeBuffered(index);
    },
  };
}
