import { AiredaleError } from '../../common/errors.js';
import { shown } from '../../common/options.js';
import { parseProperties } from '../../formats/java-properties.js';
import { readLinesSync } from '../../formats/text.js';

/** An index's `data.properties`, in the format of Java's `Properties`. */
export class Properties {
  private readonly values = new Map<string, string>();

  constructor(readonly file: string) {
    const lines = Array.from(readLinesSync(file, { onNote: () => {} }), ({ text }) => text);
    for (const { key, value } of parseProperties(lines)) this.values.set(key, value.trim());
  }

  text(key: string): string | undefined {
    return this.values.get(key);
  }

  list(key: string): string[] {
    return (this.text(key) ?? '')
      .split(',')
      .map((item) => item.trim())
      .filter(Boolean);
  }

  /** A Java class without its package. */
  className(key: string): string {
    return this.text(key)?.split('.').at(-1) ?? '';
  }

  count(key: string, fallback?: number): number {
    const text = this.text(key);
    if (text === undefined && fallback !== undefined) return fallback;
    if (text === undefined)
      throw this.invalid(`${key} is missing, so this is not a Terrier index, or an unfinished one`);
    return this.parseCount(key, text);
  }

  counts(key: string): number[] {
    return this.list(key).map((text) => this.parseCount(key, text));
  }

  invalid(reason: string): AiredaleError {
    return new AiredaleError('INVALID_INPUT', reason, { file: this.file });
  }

  unsupported(key: string, supported: string): AiredaleError {
    const reason = `${key} is ${shown(this.text(key) ?? '')}, but only ${supported} can be imported`;
    return new AiredaleError('UNSUPPORTED', reason, { file: this.file });
  }

  private parseCount(key: string, text: string): number {
    if (!/^\d{1,15}$/.test(text)) throw this.invalid(`${key} must be a whole number, not ${shown(text)}`);
    return Number(text);
  }
}
