import { checkKeys } from '../../common/options.js';
import type { TermPipeline } from '../../terms/pipeline.js';
import {
  differenceBetween,
  type IndexSettings,
  pipelineOf,
  SETTINGS_OPTIONS,
  type SettingName,
  type SettingsOptions,
  settingsOf,
} from '../settings.js';

/** The options to change. One that is left out stays as it is, and `null` puts it back to its default. */
export type ReindexOptions<Path extends string = string> = {
  readonly [Name in keyof SettingsOptions<Path>]?: SettingsOptions<Path>[Name] | null;
};

/** The options that choose the defaults of others. */
const LEADING: readonly string[] = ['preset', 'language'];
const CHOSEN_BY_LANGUAGE: readonly string[] = ['stemmer', 'stopwords'];

const settingsFor = (options: SettingsOptions): IndexSettings => settingsOf(options, pipelineOf(options));

const leadingOf = (options: object): SettingsOptions =>
  Object.fromEntries(Object.entries(options).filter(([name, value]) => LEADING.includes(name) && value !== null));

/**
 * An index's options with some changed. What it merely had by default is worked out again if the preset or the
 * language changes, and a new language brings its own stemmer and stop list in any case.
 */
export function changedOptions(kept: IndexSettings, pipeline: TermPipeline, changes: ReindexOptions): SettingsOptions {
  checkKeys(changes, SETTINGS_OPTIONS);
  const given = Object.fromEntries(Object.entries(changes).filter(([, value]) => value !== undefined));
  const old = { ...kept, tokenizer: pipeline.tokenizer, stages: pipeline.stages };
  const [oldDefaults, newDefaults] = [old, { ...old, ...given }].map((options) => settingsFor(leadingOf(options)));
  const differs = (settings: IndexSettings, name: SettingName): boolean =>
    differenceBetween([oldDefaults, ''], [settings, ''], [name]) !== undefined;
  const changed: string[] = SETTINGS_OPTIONS.filter((name) => LEADING.includes(name) && differs(newDefaults, name));
  const isNewLanguage = changed.includes('language') && 'language' in given;
  const stays = (name: SettingName): boolean =>
    changed.length === 0 ||
    LEADING.includes(name) ||
    (differs(kept, name) && !(isNewLanguage && CHOSEN_BY_LANGUAGE.includes(name)));
  const options = { ...Object.fromEntries(SETTINGS_OPTIONS.filter(stays).map((name) => [name, old[name]])), ...given };
  return Object.fromEntries(Object.entries(options).filter(([, value]) => value !== null));
}
