import { AiredaleError } from '../common/errors.js';
import type { SettingsOptions } from '../index/settings.js';
import type { TuningOptions } from '../index/writer/tuning.js';
import { PIPELINE_OPTIONS } from '../terms/pipeline.js';

/**
 * The pipeline options say how queries must be analysed to match the imported terms, and override what the source
 * says of itself. The others are those of `Indexer.open`.
 */
export type ImportOptions = Omit<SettingsOptions, 'fields' | 'attributes'> & Pick<TuningOptions, 'onWarning'>;

export const IMPORT_OPTIONS = [
  ...PIPELINE_OPTIONS,
  'positions',
  'direct',
  'store',
  'codec',
  'weightScale',
  'onWarning',
];

/** What was imported or exported. */
export interface TransferSummary {
  readonly documents: number;
  readonly terms: number;
}

/** An option that is undefined must not hide the source's own value. */
export const givenOptions = (options: ImportOptions): ImportOptions =>
  Object.fromEntries(Object.entries(options).filter(([, value]) => value !== undefined));

/** The index builder finds faults in the data without knowing its file. This gives them one. */
export function blamedOn(file: string, error: unknown): unknown {
  if (!(error instanceof AiredaleError)) return error;
  if (error.code === 'END_OF_DATA') {
    return new AiredaleError('INVALID_INPUT', `the file is cut short or damaged: ${error.reason}`, {
      file: error.file ?? file,
    });
  }
  if (error.file !== undefined || error.code === 'INVALID_OPTION') return error;
  const code = error.code === 'INVALID_DOCUMENT' ? 'INVALID_INPUT' : error.code;
  return new AiredaleError(code, error.reason, { file, cause: error });
}
