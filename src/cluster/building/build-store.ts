// A build is one bucket of the object store. Each record is written once, after all that it speaks of:
//
//   part/DIGEST              a tokenizer or stage saved from airedale/nlp
//   input/RUN/SHARD/N        documents
//   plan                     the settings, and how many inputs each shard has
//   file/ATTEMPT/NAME/N      a piece of a file of a finished shard
//   outcome/SHARD            the attempt that counts, or why there is none

import type { ObjectStore } from '@nats-io/obj';
import { AiredaleError } from '../../common/errors.js';
import { shown } from '../../common/options.js';
import { MANIFEST } from '../../index/manifest.js';
import type { IndexSettings } from '../../index/settings.js';
import { fileNumber } from '../../index/writer/own-files.js';
import { MAX_REPLY_BYTES, MAX_SHARDS } from '../limits.js';
import { type Link, objectStoreClient } from '../nats/connection.js';
import { within } from '../patience.js';
import { decodeMessage, encodeMessage } from '../wire/messages.js';
import { type Refusal, refusalShape, settingsShape } from '../wire/replies.js';
import { count, list, matching, optional, record, type Shape, text, where } from '../wire/shapes.js';

/** The client reads an object without back-pressure, so none may be large. */
export const PIECE_BYTES = 4 << 20;
const READ_MS = 120_000;

export interface BuildPlan {
  /** Tells this build from an earlier one of the same name. */
  readonly run: string;
  readonly settings: IndexSettings;
  readonly inputs: readonly number[];
}

export interface ShardFile {
  readonly name: string;
  readonly pieces: number;
}

export interface BuiltShard {
  readonly attempt: string;
  readonly documents: number;
  readonly files: readonly ShardFile[];
}

export interface ShardOutcome {
  readonly built?: BuiltShard;
  readonly failure?: Refusal;
}

export const uuid = matching(/^[0-9a-f-]{36}$/);
const indexFile = where(text, (name) => name === MANIFEST || fileNumber(name) !== undefined, "an index's file");
const planShape = record<BuildPlan>({ run: uuid, settings: settingsShape, inputs: list(count, MAX_SHARDS, 1) });
const outcomeShape = where(
  record<ShardOutcome>({
    built: optional(
      record<BuiltShard>({
        attempt: uuid,
        documents: count,
        files: list(record<ShardFile>({ name: indexFile, pieces: count })),
      }),
    ),
    failure: optional(refusalShape),
  }),
  ({ built, failure }) => !built !== !failure,
  'a shard or a failure',
);

export const partName = (digest: string): string => `part/${digest}`;
export const inputName = (run: string, shard: number, input: number): string => `input/${run}/${shard}/${input}`;
export const pieceName = (attempt: string, file: string, piece: number): string => `file/${attempt}/${file}/${piece}`;

const bucketOf = ({ prefix }: Link, build: string): string => `${prefix}-build-${build}`;

export class BuildStore {
  readonly build: string;
  private readonly objects: ObjectStore;

  private constructor(build: string, objects: ObjectStore) {
    this.build = build;
    this.objects = objects;
  }

  static async create(link: Link, build: string): Promise<BuildStore> {
    const buckets = new (objectStoreClient().Objm)(link.connection);
    return new BuildStore(build, await buckets.create(bucketOf(link, build)));
  }

  /** Undefined when there is no such build. */
  static async open(link: Link, build: string): Promise<BuildStore | undefined> {
    try {
      return new BuildStore(build, await new (objectStoreClient().Objm)(link.connection).open(bucketOf(link, build)));
    } catch (error) {
      if (error instanceof Error && error.message === 'object store not found') return undefined;
      throw error;
    }
  }

  async put(name: string, bytes: Uint8Array): Promise<void> {
    await this.objects.putBlob({ name }, bytes);
  }

  async get(name: string): Promise<Uint8Array> {
    const bytes = await this.find(name);
    if (bytes) return bytes;
    throw new AiredaleError('CORRUPT', `the build ${shown(this.build)} has lost its object ${name}`);
  }

  async delete(name: string): Promise<void> {
    await this.objects.delete(name);
  }

  plan(): Promise<BuildPlan | undefined> {
    return this.read('plan', planShape);
  }

  outcome(shard: number): Promise<ShardOutcome | undefined> {
    return this.read(`outcome/${shard}`, outcomeShape);
  }

  /** Resolves to the plan that stands, which is another if that was there first. */
  settlePlan(plan: BuildPlan): Promise<BuildPlan> {
    return this.settle('plan', plan, planShape);
  }

  /** Resolves to the outcome that stands, which is another builder's if that was there first. */
  settleOutcome(shard: number, outcome: ShardOutcome): Promise<ShardOutcome> {
    return this.settle(`outcome/${shard}`, outcome, outcomeShape);
  }

  async destroy(): Promise<void> {
    await this.objects.destroy();
  }

  private async find(name: string): Promise<Uint8Array | undefined> {
    const info = await this.objects.info(name);
    if (!info || info.deleted) return undefined;
    if (info.size > MAX_REPLY_BYTES) throw new AiredaleError('LIMIT_EXCEEDED', `the object ${name} is too large`);
    const late = (): Error => new AiredaleError('TIMEOUT', `the object store did not deliver ${name} in time`);
    return (await within(READ_MS, this.objects.getBlob(name), late)) ?? undefined;
  }

  private async read<T>(name: string, shape: Shape<T>): Promise<T | undefined> {
    const bytes = await this.find(name);
    return bytes && shape(decodeMessage(bytes, MAX_REPLY_BYTES), name);
  }

  private async settle<T extends object>(name: string, value: T, shape: Shape<T>): Promise<T> {
    try {
      await this.objects.putBlob({ name }, encodeMessage(value, MAX_REPLY_BYTES), { previousRevision: 0 });
      return value;
    } catch (error) {
      const first = await this.read(name, shape);
      if (first) return first;
      throw error;
    }
  }
}
