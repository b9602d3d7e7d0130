// An index keeps its pipeline. Built-in steps are kept by name and parts from `airedale/nlp` as files; a user's own
// tokenizer or stage is code, so only its name is kept and it must be passed again.

import { AiredaleError } from '../common/errors.js';
import { shown } from '../common/options.js';
import { platform } from '../platform/current.js';
import type { Directory } from '../platform/directory.js';
import { readChecked, writeChecked } from '../store/checked-file.js';
import { loadStemmer } from '../terms/languages.js';
import type { PipelineOptions, TermPipeline } from '../terms/pipeline.js';
import type { PipelinePart, TermStage, Tokenizer } from '../terms/stage.js';
import { fileName } from './segment/segment-info.js';
import { type IndexSettings, type PartInfo, pipelineOf } from './settings.js';

export type OwnParts = Pick<PipelineOptions, 'tokenizer' | 'stages'>;

export const partsOf = ({ tokenizer, stages }: IndexSettings): PartInfo[] =>
  tokenizer ? [tokenizer, ...stages] : [...stages];

/** The pipeline of settings that name no parts, which any thread can make. */
export const builtInPipeline = (settings: IndexSettings): TermPipeline =>
  pipelineOf({ ...settings, tokenizer: undefined, stages: [] });

/** Writes the parts that can save themselves, and returns settings that record them. */
export function saveParts(
  directory: Directory,
  settings: IndexSettings,
  pipeline: TermPipeline,
  nextNumber: () => number,
): IndexSettings {
  const save = (part: PipelinePart): PartInfo => {
    const bytes = part.save?.();
    if (!bytes) return { name: part.name };
    const number = nextNumber();
    const stamp = writeChecked(directory, fileName(number, 'part'), bytes);
    return { name: part.name, saved: { ...stamp, number, digest: platform.sha256(bytes) } };
  };
  return { ...settings, tokenizer: pipeline.tokenizer && save(pipeline.tokenizer), stages: pipeline.stages.map(save) };
}

async function resolvePart(
  directory: Directory,
  { name, saved }: PartInfo,
  given: PipelinePart | undefined,
): Promise<PipelinePart> {
  const conflict = (reason: string): Error => new AiredaleError('CONFLICT', reason, { file: directory.describe() });
  if (given && given.name !== name) throw conflict(`the index was built with ${shown(name)}, not ${shown(given.name)}`);
  if (given && saved && platform.sha256(given.save?.() ?? new Uint8Array()) !== saved.digest) {
    throw conflict(`the index was built with another ${shown(name)}`);
  }
  if (given) return given;
  if (!saved) throw conflict(`the index was built with your own ${shown(name)}; pass it again in tokenizer or stages`);
  const file = fileName(saved.number, 'part');
  // Loaded by path, as a plug-in: the engine does not depend on the linguistic tools.
  const plugin = await platform.loadEntry<{ restorePart(bytes: Uint8Array, file: string): PipelinePart }>('nlp-parts');
  return plugin.restorePart(readChecked(directory, file, saved), directory.describe(file));
}

/** The pipeline that an index was built with. */
export async function loadPipeline(
  directory: Directory,
  settings: IndexSettings,
  given: OwnParts,
): Promise<TermPipeline> {
  if ((given.stages && given.stages.length !== settings.stages.length) || (given.tokenizer && !settings.tokenizer)) {
    const names = partsOf(settings).map((part) => shown(part.name));
    const reason = `the tokenizer and stages given are not those of the index, which has ${names.join(', ') || 'none'}`;
    throw new AiredaleError('CONFLICT', reason, { file: directory.describe() });
  }
  const tokenizer =
    settings.tokenizer && ((await resolvePart(directory, settings.tokenizer, given.tokenizer)) as Tokenizer);
  const stages: TermStage[] = [];
  for (const [i, stage] of settings.stages.entries()) {
    stages.push((await resolvePart(directory, stage, given.stages?.[i])) as TermStage);
  }
  await loadStemmer(settings.stemmer);
  return pipelineOf({ ...settings, tokenizer, stages });
}
