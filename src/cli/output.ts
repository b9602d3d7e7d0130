import { once } from 'node:events';
import { printable } from '../common/escape.js';

const CHUNK_CHARACTERS = 1 << 16;
const REDRAW_MS = 100;
const BAR_WIDTH = 30;

async function write(text: string): Promise<void> {
  if (!process.stdout.write(text)) await once(process.stdout, 'drain');
}

/** Writes results to standard output, at the reader's pace. The caller makes users' text `printable`. */
export async function printLines(lines: Iterable<string> | AsyncIterable<string>): Promise<void> {
  let chunk = '';
  try {
    for await (const line of lines) {
      chunk += `${line}\n`;
      if (chunk.length < CHUNK_CHARACTERS) continue;
      await write(chunk);
      chunk = '';
    }
  } finally {
    await write(chunk);
  }
}

/** What JSON has no form for: a big integer becomes text, and a set or a map a list. */
function inJson(_: string, item: unknown): unknown {
  if (typeof item === 'bigint') return String(item);
  return item instanceof Set || item instanceof Map ? [...item] : item;
}

/** JSON on one line, with the control characters that JSON allows raw escaped too. */
export const jsonLine = (value: unknown): string => printable(JSON.stringify(value, inJson));

export const printJson = (value: unknown): Promise<void> => printLines([jsonLine(value)]);

/** One line on standard error. */
export function printNote(text: string): void {
  process.stderr.write(`${process.stderr.isTTY ? '\r\x1b[K' : ''}${printable(text)}\n`);
}

/** A line on standard error that redraws itself. It draws on a terminal only. */
export class ProgressBar {
  private drawnAt = 0;

  /** `fraction` is undefined when the size of the work is not known. */
  update(label: string, fraction?: number): void {
    if (!process.stderr.isTTY || Date.now() - this.drawnAt < REDRAW_MS) return;
    this.drawnAt = Date.now();
    const filled = Math.round(Math.min(1, fraction ?? 0) * BAR_WIDTH);
    const bar = fraction === undefined ? '' : `[${'#'.repeat(filled).padEnd(BAR_WIDTH, '.')}] `;
    process.stderr.write(`\r\x1b[K${`${bar}${printable(label)}`.slice(0, (process.stderr.columns || 80) - 1)}`);
  }

  clear(): void {
    if (this.drawnAt > 0) process.stderr.write('\r\x1b[K');
  }
}
