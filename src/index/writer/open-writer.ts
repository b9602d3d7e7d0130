import searchKernel from '#built/kernels/search';
import { AiredaleError } from '../../common/errors.js';
import { precompile } from '../../compression/wasm.js';
import type { Directory } from '../../platform/directory.js';
import type { TermPipeline } from '../../terms/pipeline.js';
import { loadPipeline, saveParts } from '../kept-pipeline.js';
import { findManifest } from '../manifest.js';
import type { SegmentInfo } from '../segment/segment-info.js';
import type { SegmentTarget } from '../segment/segment-writer.js';
import {
  differenceBetween,
  type IndexSettings,
  pipelineOf,
  SETTINGS_OPTIONS,
  type SettingsOptions,
  settingsOf,
} from '../settings.js';
import { CommitLog } from './commit-log.js';
import { IndexWriter } from './index-writer.js';
import { checkNoOrphans } from './own-files.js';
import { type TuningOptions, tuningOf, type WriterTuning, warnOfStopList } from './tuning.js';

/** An option that is left out takes the index's value; one that is given must agree with it. */
function checkAgreement(directory: Directory, kept: IndexSettings, options: SettingsOptions): void {
  const given = SETTINGS_OPTIONS.filter((name) => options[name] !== undefined);
  const asked = settingsOf(options, pipelineOf(options));
  const difference = differenceBetween([kept, 'the index'], [asked, 'the options'], given, false);
  if (difference === undefined) return;
  const remedy = 'leave the option out, or open the index without it and change it with reindex';
  throw new AiredaleError('CONFLICT', `${difference}; ${remedy}`, { file: directory.describe() });
}

async function startIndex(log: CommitLog, options: SettingsOptions): Promise<TermPipeline> {
  const pipeline = pipelineOf(options);
  const numbers: number[] = [];
  const settings = saveParts(log.directory, settingsOf(options, pipeline), pipeline, () => {
    numbers.push(log.reserve());
    return numbers[numbers.length - 1];
  });
  await log.publish({ generation: 0, settings, segments: [] });
  for (const number of numbers) log.release(number);
  return pipeline;
}

/** Locks the folder, makes an index in it if there is none, and clears away what a dead writer left. */
export async function openWriter(
  directory: Directory,
  options: SettingsOptions,
  tuning: WriterTuning,
): Promise<IndexWriter> {
  // Other threads compile what an index in memory is sure to need while its documents are being added.
  if (directory.path === undefined) void precompile(searchKernel);
  const lock = await directory.lock();
  try {
    const manifest = findManifest(directory);
    if (!manifest) checkNoOrphans(directory);
    const log = new CommitLog(directory, lock, manifest);
    let pipeline: TermPipeline;
    if (manifest && manifest.generation > 0) {
      checkAgreement(directory, manifest.settings, options);
      pipeline = await loadPipeline(directory, manifest.settings, options);
      // The last writer may have died between its rename and its sync; the commit before must not be swept first.
      await directory.syncFolder();
    } else {
      warnOfStopList(options, tuning);
      pipeline = await startIndex(log, options);
    }
    await log.sweep();
    return new IndexWriter(log, lock, pipeline, tuning);
  } catch (error) {
    lock.release();
    throw error;
  }
}

/** Makes an index of the one segment that `write` writes, in a folder that holds no documents. All or nothing. */
export async function fillNewIndex(
  directory: Directory,
  options: SettingsOptions & TuningOptions,
  write: (target: SegmentTarget) => Promise<SegmentInfo>,
): Promise<void> {
  const taken = (): Error =>
    new AiredaleError('CONFLICT', 'the folder already holds an index with documents', { file: directory.describe() });
  if (findManifest(directory)?.segments.length) throw taken();
  const writer = await openWriter(directory, options, tuningOf(options));
  try {
    if (!writer.isEmpty) throw taken();
    await writer.adopt(write);
  } finally {
    await writer.close();
  }
}
