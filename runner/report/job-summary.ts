/** The Markdown that GitHub Actions shows on the page of a job. */
import { appendFileSync, statSync } from 'node:fs';
import { reasonOf } from '../errors.js';
import type { SummaryEntry } from '../command.js';
import type { Sink } from './sink.js';
import { oneLine } from '../text/visible.js';

/** The most bytes to write. GitHub drops a step's summary if it exceeds 1 MiB, and later commands may add to it. */
const MOST_BYTES = 1_000_000;

/**
 * Appends the entries to the job summary. Does nothing outside GitHub Actions. If the write fails, it only prints a
 * warning.
 */
export function addToJobSummary(heading: string, entries: readonly SummaryEntry[], err: Sink): void {
  const file = process.env.GITHUB_STEP_SUMMARY;
  if (!file || entries.length === 0) return;
  try {
    const room = MOST_BYTES - (statSync(file, { throwIfNoEntry: false })?.size ?? 0);
    if (room > 0) appendFileSync(file, `\n### ${heading}\n\n${fitted(entries, room)}\n`);
  } catch (error) {
    err(`shtest: cannot write the job summary ${oneLine(file)}: ${oneLine(reasonOf(error))}\n`);
  }
}

/** Returns the entries as Markdown of at most `room` bytes. Details are dropped before any title is. */
function fitted(entries: readonly SummaryEntry[], room: number): string {
  const listed: { entry: SummaryEntry; short: string }[] = [];
  for (const entry of entries) {
    const short = `<div>${html(entry.title)}</div>\n`;
    room -= Buffer.byteLength(short);
    if (room < 0) break;
    listed.push({ entry, short });
  }
  const parts = listed.map(({ entry, short }) => {
    if (room < 0) return short;
    const long = withDetails(entry);
    room -= Buffer.byteLength(long) - Buffer.byteLength(short);
    return room < 0 ? short : long;
  });
  const left = entries.length - listed.length;
  return parts.join('') + (left > 0 ? `\nAnd ${left} more, which are in the log.\n` : '');
}

/**
 * Returns a collapsible entry. Its text cannot be read as Markdown, because it is inside HTML or a longer code fence.
 */
function withDetails({ title, details }: SummaryEntry): string {
  const fence = '`'.repeat(Math.max(2, ...(details.match(/`+/g) ?? []).map(({ length }) => length)) + 1);
  return `<details><summary>${html(title)}</summary>\n\n${fence}\n${details}\n${fence}\n\n</details>\n`;
}

function html(text: string): string {
  return text.replaceAll('&', '&amp;').replaceAll('<', '&lt;').replaceAll('>', '&gt;');
}
