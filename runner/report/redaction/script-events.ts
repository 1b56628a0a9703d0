/** Redacts one script's events on their way to the reporters and to its log. */
import type { PlannedScript, RunEvent } from '../events.js';
import type { Redactor } from './redactor.js';

/** The most output that may wait for a result. */
const MAX_PENDING = 1024 * 1024;
/** Output that ends in a word longer than this is passed on without waiting for the end of the word. */
const LONGEST_WORD = 4096;
/** This much of the output that was passed on is searched again, to find a secret that continues in the next chunk. */
const CONTEXT = 128;
const NO_BYTES = Buffer.alloc(0);

export class ScriptEvents {
  /** Output that has not been passed on, as a byte string. */
  private pending = '';
  private pendingIsLogOnly = false;
  private pendingWasShown = false;
  private context = '';

  constructor(
    private readonly script: PlannedScript,
    private readonly redactor: Redactor,
    private readonly toReporters: (event: RunEvent) => void,
    private readonly toLog: (event: RunEvent) => void,
    /** Whether the script may prompt the user, so that none of its output can wait. */
    private readonly interactive: boolean,
  ) {}

  emit(event: RunEvent): void {
    this.flush();
    const redacted = this.redactor.data(event);
    this.toLog(redacted);
    this.toReporters(redacted);
  }

  /** Takes what the script printed. `live` output, that of `-v`, is also shown at once and as it is. */
  output(bytes: Buffer, destination: 'reports' | 'live' | 'log'): void {
    const [logOnly, shown] = [destination === 'log', destination === 'live'];
    if (logOnly !== this.pendingIsLogOnly || shown !== this.pendingWasShown) this.flush();
    [this.pendingIsLogOnly, this.pendingWasShown] = [logOnly, shown];
    if (shown) this.toReporters({ kind: 'output', script: this.script, bytes: NO_BYTES, live: bytes });
    this.pending += bytes.toString('latin1');
    if (this.interactive) return this.flush();
    // The shell reports a computed secret only after the script may have printed it, so wait for the next result.
    if (this.redactor.watched.length > 0 && this.pending.length < MAX_PENDING) return;
    // The last word may be the start of a secret.
    const unfinished =
      this.pending
        .slice(-LONGEST_WORD)
        .split(/[ \t\r\n]/)
        .at(-1) ?? '';
    this.flush(this.pending.length - unfinished.length);
  }

  /** Passes on the output that is pending, or its first `length` bytes. */
  private flush(length = this.pending.length): void {
    if (length === 0) return;
    const text = this.context + this.pending.slice(0, length);
    const bytes = Buffer.from(this.redactor.text(text, this.context.length), 'latin1');
    this.pending = this.pending.slice(length);
    this.context = text.slice(-CONTEXT);
    const event = { kind: 'output', script: this.script, bytes } as const;
    this.toLog(event);
    if (!this.pendingIsLogOnly) this.toReporters(this.pendingWasShown ? { ...event, live: NO_BYTES } : event);
  }
}
