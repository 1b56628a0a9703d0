/** A note is a TAP comment, `# shtest {JSON}`. It gives `shtest report` what TAP cannot express, such as times. */
import { fieldsOf } from '../diagnostics.js';
import type { RunEvent } from '../events.js';

export const NOTE_PREFIX = '# shtest ';
export const NOTES_VERSION = 1;

/** Returns a function that gives the note for an event, or an empty string if it needs none. */
export function shardNotes(): (event: RunEvent) => string {
  const times = new Map<number, number[]>();
  return (event) => {
    switch (event.kind) {
      case 'run-start': {
        if (!event.shard) return '';
        const { index, count, suite, places } = event.shard;
        const scripts = event.scripts.map(({ path }) => [places.get(path) ?? 0, path]);
        return note({ shard: `${index}/${count}`, version: NOTES_VERSION, suite, scripts });
      }
      case 'script-start':
        times.set(event.script.index, []);
        return note({ start: event.script.path });
      case 'result':
        times.get(event.script.index)?.push(Math.round(event.result.ms));
        return '';
      case 'warning': {
        const fields = fieldsOf(event.warning).map(([key, value]) => [
          key,
          typeof value === 'object' ? `${value.join('\n')}\n` : value,
        ]);
        return note({ warning: Object.fromEntries(fields), flaky: event.flaky });
      }
      case 'script-end': {
        const tests = times.get(event.script.index);
        times.delete(event.script.index);
        return note({ end: event.script.path, ms: Math.round(event.ms), tests, skipped: event.skipped });
      }
      case 'run-end':
        return note({ done: true, ms: Math.round(event.ms), stopped: event.stopped });
      case 'inspected':
      case 'output':
        return '';
    }
  };
}

function note(fields: object): string {
  const json = JSON.stringify(fields).replace(
    /[^ -~]/g,
    (character) => `\\u${character.charCodeAt(0).toString(16).padStart(4, '0')}`,
  );
  return `${NOTE_PREFIX}${json}\n`;
}
