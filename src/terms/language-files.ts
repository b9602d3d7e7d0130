// Where the stop lists and Snowball's stemmers come from under Node, which can load each at its first use.
import { platform } from '../platform/current.js';

export interface SnowballStemmer {
  setCurrent(word: string): void;
  stem(): void;
  getCurrent(): string;
}

export type StopLists = Readonly<Record<string, readonly string[]>>;

/** By their keys in the `stopword` package. */
export const stopLists = platform.lazyLibrary<StopLists>('stopword');

export const newSnowball = (language: string): SnowballStemmer =>
  platform.lazyLibrary<() => SnowballStemmer>(`./libraries/stemmers/${language}.cjs`)()();

/** Must be awaited before `newSnowball` by a program that may have no more than searching in its bundle. */
export async function loadSnowball(_language: string): Promise<void> {}
