/** The files by which one script's experiments are set up and observed; harness/audit is their other side. */
import { readFileSync, symlinkSync, truncateSync, unlinkSync, writeFileSync } from 'node:fs';
import { succeeds } from '../errors.js';
import { shellBytes } from '../text/paths.js';
import type { RoutedBody, Routing } from '../language/interception.js';
import { quote } from '../text/quote.js';
import type { Message } from '../script/protocol/messages.js';
import { messageReader } from '../script/protocol/reader.js';
import { makeTemporary, removeTree } from '../script/trash/remove.js';
import { Shims } from './shims.js';

export const ROUTING: Pick<Routing, 'variable' | 'detour' | 'reroute'> = {
  variable: 'SHTEST_ROUTE',
  detour: { plain: 'shtest_detour', job: 'shtest_detour_job' },
  reroute: 'shtest_reroute',
};

/** The call that is to crash: of those that fit, the one whose turn it is, counted from 1. */
export interface Target {
  readonly route: string;
  /** Whether a longer route fits too. */
  readonly orBelow?: boolean;
  /** A byte string. Without it, any words fit. */
  readonly words?: string | undefined;
  readonly turn: number;
}

export interface SetUp {
  readonly functions: RoutedBody['functions'];
  /** Code that the test gives to `eval`, and what is to run in its place. Both are byte strings. */
  readonly swaps: ReadonlyMap<string, string>;
  /** Whether variables keep their values, and so only a detour leads to their shims. */
  readonly keepsVariables: boolean;
  /** The processes that the test must not end. */
  readonly older: readonly number[];
}

export class Bench {
  readonly directory = makeTemporary();
  readonly temporaries = [this.directory];
  private readonly shims: Shims[] = [];

  constructor(programs: readonly string[], shell: string) {
    try {
      symlinkSync('/dev/null', `${this.directory}/output`);
      writeFileSync(`${this.directory}/messages`, '');
      for (const program of programs) {
        // Its name has to stay whole in PATH, and in a variable that is not quoted.
        const home = makeTemporary(/[\s:*?[\\'"$]/.test(this.directory) ? '/tmp' : undefined);
        this.temporaries.push(home);
        this.shims.push(new Shims(program, home, this.directory, shell));
      }
    } catch (error) {
      void this.remove();
      throw error;
    }
  }

  /** What the experiment's subshell runs before the test. */
  setUp({ functions, swaps, keepsVariables, older }: SetUp): Buffer {
    const own = [
      `shtest_is_program () { ${this.shims.map(({ recognition }) => recognition).join(' || ')}; }`,
      ...this.shims.flatMap((shims) => (keepsVariables && shims.variable ? [] : shims.install())),
      `shtest_spare ${older.join(' ')}`,
    ];
    const arms = [...swaps].map(([code, routed]) => `(${quote(code)}) shtest_evaluated_code=${quote(routed)} ;;`);
    const defined = functions.map(
      ({ name, definition }) => `if shtest_is_function ${name}; then ${definition.toString('latin1')}\nfi`,
    );
    const swap = `shtest_swap_code () { case $shtest_evaluated_code in ${arms.join(' ')} *) ;; esac; }`;
    return Buffer.from([shellBytes(own.join('\n')), swap, ...defined].join('\n'), 'latin1');
  }

  /** Readies the next experiment. With no target, each call is noted and none crashes. */
  aim(target: Target | undefined): void {
    const { directory } = this;
    for (let turn = 1; succeeds(() => unlinkSync(`${directory}/turn-${turn}`));) turn++;
    truncateSync(`${directory}/messages`);
    const { route = '', orBelow, words, turn = 0 } = target ?? {};
    const pattern = `${quote(`${route}.`)}${orBelow ? '*' : ''},${words === undefined ? '*' : quote(words)}`;
    const fits = `case $shtest_route.,$shtest_words in ${pattern}) ;; *) return 1 ;; esac`;
    // A new file, because ext4 flushes one that was emptied and written again.
    succeeds(() => unlinkSync(`${directory}/target`));
    writeFileSync(`${directory}/target`, `shtest_turn=${turn}\nshtest_fits () { ${fits}; }\n`, 'latin1');
  }

  /** What the test and the shims have said since `aim`. */
  messages(): Message[] {
    const messages: Message[] = [];
    const read = messageReader((message) => messages.push(message));
    const all = readFileSync(`${this.directory}/messages`);
    // The reader is quickest on small pieces.
    for (let at = 0; at < all.length; at += 4096) read(all.subarray(at, at + 4096));
    return messages;
  }

  async remove(): Promise<void> {
    await Promise.allSettled(this.temporaries.map(removeTree));
  }
}
