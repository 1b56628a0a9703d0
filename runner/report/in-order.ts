/** A string built by `+=` is a tree of its parts; past this size it is packed into bytes. */
const PACK_SIZE = 4096;

export interface InOrder {
  add(index: number, text: string): void;
  end(index: number): void;
  /** Passes on all that is held, skipping the scripts that never started. */
  drain(): void;
}

interface Held {
  readonly packed: Buffer[];
  loose: string;
  ended: boolean;
}

/** Passes on the first unfinished script's text as it comes, and holds that of later ones until their turn. */
export function inOrder(write: (text: string) => void): InOrder {
  const held = new Map<number, Held>();
  let head = 0;

  function heldFor(index: number): Held {
    const found = held.get(index) ?? { packed: [], loose: '', ended: false };
    held.set(index, found);
    return found;
  }

  /** Says whether the script has ended. */
  function release(index: number): boolean {
    const found = held.get(index);
    if (!found) return false;
    held.delete(index);
    for (const bytes of found.packed) write(bytes.toString());
    write(found.loose);
    return found.ended;
  }

  return {
    add(index, text) {
      if (index === head) return write(text);
      const found = heldFor(index);
      found.loose += text;
      if (found.loose.length < PACK_SIZE) return;
      found.packed.push(Buffer.from(found.loose));
      found.loose = '';
    },
    end(index) {
      if (index !== head) heldFor(index).ended = true;
      else while (release(++head));
    },
    drain() {
      for (const index of [...held.keys()].sort((a, b) => a - b)) release(index);
    },
  };
}
