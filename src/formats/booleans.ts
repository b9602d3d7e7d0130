import { AiredaleError } from '../common/errors.js';
import { shown } from '../common/options.js';

const TRUE = /^\s*(?:true|t|yes|y|1)\s*$/i;
const FALSE = /^\s*(?:false|f|no|n|0)\s*$/i;

/** Reads a boolean as spreadsheets and databases write it. Errors have no place; callers add it. */
export function parseBoolean(text: string): boolean {
  if (!TRUE.test(text) && !FALSE.test(text))
    throw new AiredaleError('INVALID_INPUT', `${shown(text)} is not a boolean`);
  return TRUE.test(text);
}
