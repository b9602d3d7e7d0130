import { AiredaleError } from '../common/errors.js';
import { booleanOption, entriesOf, invalidOption, numberOption, oneOf, shown, stringList } from '../common/options.js';
import type { FileStamp } from '../store/checked-file.js';
import type { Preset } from '../terms/pipeline.js';
import { PIPELINE_OPTIONS, type PipelineOptions, TermPipeline } from '../terms/pipeline.js';
import type { PipelinePart } from '../terms/stage.js';
import { ATTRIBUTE_TYPES, type AttributeType } from './documents/attribute-values.js';
import { MAX_ATTRIBUTES, MAX_FIELDS, MAX_TERM_WEIGHT } from './limits.js';
import { CODECS } from './postings/codecs.js';
import type { Codec } from './postings/postings.js';

/** The options that are kept in an index. */
export interface SettingsOptions<Path extends string = string> extends PipelineOptions {
  /** The text fields. By default, every string or list of strings but the id and the attributes. */
  readonly fields?: readonly Path[];
  /** Under the app preset, the field that names a document; by default `title`, else `name`. */
  readonly titleField?: Path;
  /** Values for filters, facets and sorting. */
  readonly attributes?: Readonly<Partial<Record<Path, AttributeType>>>;
  /** Phrases and proximity need positions. True by default. */
  readonly positions?: boolean;
  /** Query expansion and "more like this" need the direct file. True by default. */
  readonly direct?: boolean;
  /** `hit.document`, `get` and snippets need stored documents. True by default. */
  readonly store?: boolean;
  readonly codec?: Codec;
  /** Under the sparse preset, a document's weights are multiplied by this and rounded. Without it they must be whole. */
  readonly weightScale?: number;
}

export const SETTINGS_OPTIONS = [
  ...PIPELINE_OPTIONS,
  'fields',
  'titleField',
  'attributes',
  'positions',
  'direct',
  'store',
  'codec',
  'weightScale',
] as const;

/** A tokenizer or a stage, as an index records it. */
export interface PartInfo {
  readonly name: string;
  /** @internal */
  readonly saved?: FileStamp & { readonly number: number; readonly digest: string };
}

/** How an index was set up. */
export interface IndexSettings {
  readonly preset?: Preset;
  /** Undefined for English. */
  readonly language?: string;
  readonly tokenizer?: PartInfo;
  readonly stopwords: readonly string[];
  readonly keepStopwords: boolean;
  readonly stages: readonly PartInfo[];
  readonly stemmer: string;
  readonly keepAccents?: boolean;
  readonly utfTokens?: boolean;
  readonly weightScale?: number;
  readonly fields?: readonly string[];
  readonly titleField?: string;
  readonly attributes: Readonly<Record<string, AttributeType>>;
  readonly positions: boolean;
  readonly direct: boolean;
  readonly store: boolean;
  readonly codec: Codec;
}

export const attributeNames = (settings: IndexSettings): string[] => Object.keys(settings.attributes).sort();

/** Whether a word without its accents may differ from its term. */
export const rewritesWords = (settings: IndexSettings): boolean =>
  settings.preset !== 'app' &&
  settings.preset !== 'sparse' &&
  (settings.stemmer !== 'none' || settings.stages.length > 0 || settings.keepAccents === true);

function checkCount(what: string, count: number, limit: number): void {
  if (count > limit) throw new AiredaleError('LIMIT_EXCEEDED', `there are ${count} ${what}; the limit is ${limit}`);
}

export const checkFieldCount = (count: number): void => checkCount('text fields', count, MAX_FIELDS);

function checkedAttributes(attributes: unknown): Record<string, AttributeType> {
  const types = new Map(entriesOf('attributes must map names to types', attributes));
  const names = [...types.keys()].sort();
  checkCount('attributes', names.length, MAX_ATTRIBUTES);
  return Object.fromEntries(names.map((name) => [name, oneOf('attribute type', types.get(name), ATTRIBUTE_TYPES)]));
}

function checkedTitleField(
  { titleField, preset }: SettingsOptions,
  fields: readonly string[] | undefined,
): string | undefined {
  if (titleField === undefined) return undefined;
  if (typeof titleField !== 'string')
    throw invalidOption(`titleField must be a field's name, not ${shown(titleField)}`);
  if (preset !== undefined && preset !== 'app') throw invalidOption("titleField needs preset: 'app'");
  return fields ? oneOf('title field', titleField, fields) : titleField;
}

function checkedWeightScale({ weightScale, preset }: SettingsOptions): number | undefined {
  if (weightScale === undefined) return undefined;
  if (preset !== undefined && preset !== 'sparse') throw invalidOption("weightScale needs preset: 'sparse'");
  return numberOption('weightScale', weightScale, 1 / MAX_TERM_WEIGHT, MAX_TERM_WEIGHT);
}

export function pipelineOf(options: PipelineOptions): TermPipeline {
  return new TermPipeline(Object.fromEntries(PIPELINE_OPTIONS.map((name) => [name, options[name]])));
}

/** Checks options and fills in the defaults. */
export function settingsOf(options: SettingsOptions, pipeline: TermPipeline): IndexSettings {
  const fields = options.fields === undefined ? undefined : [...new Set(stringList('fields', options.fields))];
  checkFieldCount(fields?.length ?? 0);
  const named = ({ name }: PipelinePart): PartInfo => ({ name });
  return {
    preset: pipeline.preset,
    language: pipeline.language.name === 'english' ? undefined : pipeline.language.name,
    tokenizer: pipeline.tokenizer && named(pipeline.tokenizer),
    stopwords: [...pipeline.stopwords].sort(),
    keepStopwords: pipeline.keepStopwords,
    stages: pipeline.stages.map(named),
    stemmer: pipeline.stemmer,
    keepAccents: pipeline.keepAccents || undefined,
    utfTokens: pipeline.utfTokens || undefined,
    weightScale: checkedWeightScale(options),
    fields,
    titleField: checkedTitleField(options, fields),
    attributes: checkedAttributes(options.attributes ?? {}),
    positions: booleanOption('positions', options.positions, pipeline.preset !== 'sparse'),
    direct: booleanOption('direct', options.direct, true),
    store: booleanOption('store', options.store, true),
    codec: oneOf('codec', options.codec ?? 'packed', CODECS),
  };
}

export type SettingName = (typeof SETTINGS_OPTIONS)[number];

/** A setting as text. Parts are told apart by name and, where both sides are saved, by content. */
function spelled(settings: IndexSettings, name: SettingName, withDigests: boolean): string {
  const part = ({ name, saved }: PartInfo): string =>
    saved && withDigests ? `${name} (${saved.digest.slice(0, 12)})` : name;
  const { tokenizer, stages } = settings;
  const value =
    name === 'stages' ? stages.map(part) : name === 'tokenizer' ? tokenizer && part(tokenizer) : settings[name];
  return JSON.stringify(value) ?? 'not set';
}

/** Says how the first of the named settings that differs does so; the labels say whose each side is. */
export function differenceBetween(
  [a, aLabel]: readonly [IndexSettings, string],
  [b, bLabel]: readonly [IndexSettings, string],
  names: readonly SettingName[],
  withDigests = true,
): string | undefined {
  const name = names.find((setting) => spelled(a, setting, withDigests) !== spelled(b, setting, withDigests));
  if (name === undefined) return undefined;
  if (name !== 'stopwords') {
    return `${name} is ${spelled(a, name, withDigests)} in ${aLabel}, but ${spelled(b, name, withDigests)} in ${bLabel}`;
  }
  const [inA, inB] = [new Set(a.stopwords), new Set(b.stopwords)];
  const word = a.stopwords.find((stop) => !inB.has(stop)) ?? b.stopwords.find((stop) => !inA.has(stop)) ?? '';
  const [has, lacks] = inA.has(word) ? [aLabel, bLabel] : [bLabel, aLabel];
  return `stopwords has ${shown(word)} in ${has}, but not in ${lacks}`;
}
