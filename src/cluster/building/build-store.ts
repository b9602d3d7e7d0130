// A build is one bucket of the object store. Each object but the last is written once, after all that it speaks of:
//
//   part/DIGEST              a tokenizer or stage saved from airedale/nlp
//   input/RUN/SHARD/N        documents
//   file/ATTEMPT/NAME/N      a piece of a file of a finished shard
//   record/UUID              the content of one of the three below
//   plan                     the settings, and how many inputs each shard has
//   outcome/SHARD            the attempt that counts, or why there can be none
//   attempts/SHARD           how the attempts have gone so far
//
// The last three are empty, and their descriptions name their records, so each is one message that arrives whole or not
// at all. An object with content is not: the client purges its chunks when it is replaced, or when the broker's
// acknowledgement is lost, and whoever is reading it then waits for chunks that never come.

import { randomUUID } from 'node:crypto';
import type { ObjectStore } from '@nats-io/obj';
import { AiredaleError } from '../../common/errors.js';
import { shown } from '../../common/options.js';
import { MANIFEST } from '../../index/manifest.js';
import type { IndexSettings } from '../../index/settings.js';
import { fileNumber } from '../../index/writer/own-files.js';
import { MAX_REPLY_BYTES, MAX_SHARDS } from '../limits.js';
import { objectStoreClient } from '../nats/connection.js';
import type { Link } from '../nats/link.js';
import { within } from '../patience.js';
import { decodeMessage, encodeMessage } from '../wire/messages.js';
import { type Refusal, refusalShape, settingsShape } from '../wire/replies.js';
import { count, list, matching, optional, record, type Shape, text, where } from '../wire/shapes.js';

/** The client reads an object without back-pressure, so none may be large. */
export const PIECE_BYTES = 4 << 20;
const READ_MS = 120_000;
const RECORDS = 'record/';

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

export interface Attempts {
  /** Those that were begun and never ended, as their builders died. */
  readonly unfinished: number;
  /** Why a builder has given up. Another may still succeed. */
  readonly failure?: Refusal;
}

const attemptsShape = record<Attempts>({ unfinished: count, failure: optional(refusalShape) });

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
  private readonly link: Link;
  private readonly objects: ObjectStore;

  private constructor(link: Link, build: string, objects: ObjectStore) {
    this.link = link;
    this.build = build;
    this.objects = objects;
  }

  static async create(link: Link, build: string): Promise<BuildStore> {
    const buckets = new (objectStoreClient().Objm)(link.connection);
    return new BuildStore(link, build, await link.patiently(() => buckets.create(bucketOf(link, build))));
  }

  /** Undefined when there is no such build. */
  static open(link: Link, build: string): Promise<BuildStore | undefined> {
    const buckets = new (objectStoreClient().Objm)(link.connection);
    return link.patiently(async () => {
      try {
        return new BuildStore(link, build, await link.unlessCutOff(buckets.open(bucketOf(link, build))));
      } catch (error) {
        if (error instanceof Error && error.message === 'object store not found') return undefined;
        throw error;
      }
    });
  }

  async put(name: string, bytes: Uint8Array): Promise<void> {
    await this.use(() => this.objects.putBlob({ name }, bytes));
  }

  async get(name: string): Promise<Uint8Array> {
    const bytes = await this.find(name);
    if (bytes) return bytes;
    throw this.lost(name);
  }

  async delete(name: string): Promise<void> {
    await this.use(() => this.objects.delete(name));
  }

  plan(): Promise<BuildPlan | undefined> {
    return this.read('plan', planShape);
  }

  outcome(shard: number): Promise<ShardOutcome | undefined> {
    return this.read(`outcome/${shard}`, outcomeShape);
  }

  async attempts(shard: number): Promise<Attempts> {
    return (await this.read(`attempts/${shard}`, attemptsShape)) ?? { unfinished: 0 };
  }

  async recordAttempts(shard: number, attempts: Attempts): Promise<void> {
    const description = await this.putRecord(attempts);
    await this.use(() => this.objects.putBlob({ name: `attempts/${shard}`, description }, null));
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
    await this.link.patiently(async () => (await BuildStore.open(this.link, this.build))?.objects.destroy());
  }

  /** Runs an operation that is safe to repeat, across a restart of the broker. */
  private use<T>(operation: () => Promise<T>): Promise<T> {
    const { link, build } = this;
    return link.patiently(() =>
      operation().catch(async (error) => {
        if (error instanceof AiredaleError || link.isDown || (await BuildStore.open(link, build))) throw error;
        throw new AiredaleError('NOT_FOUND', `the broker no longer has the build ${shown(build)}`, { cause: error });
      }),
    );
  }

  private lost(name: string): AiredaleError {
    return new AiredaleError('CORRUPT', `the build ${shown(this.build)} has lost its object ${name}`);
  }

  /** Resolves to the record's name. */
  private async putRecord(value: object): Promise<string> {
    const name = `${RECORDS}${randomUUID()}`;
    await this.put(name, encodeMessage(value, MAX_REPLY_BYTES));
    return name;
  }

  private find(name: string): Promise<Uint8Array | undefined> {
    return this.use(() => this.link.unlessCutOff(this.fetch(name)));
  }

  private async fetch(name: string): Promise<Uint8Array | undefined> {
    const info = await this.objects.info(name);
    if (!info || info.deleted) return undefined;
    const source = info.description?.startsWith(RECORDS) ? await this.objects.info(info.description) : info;
    if (!source) throw this.lost(name);
    if (source.size > MAX_REPLY_BYTES) throw new AiredaleError('LIMIT_EXCEEDED', `the object ${name} is too large`);
    const late = (): Error => new AiredaleError('TIMEOUT', `the object store did not deliver ${name} in time`);
    return (await within(READ_MS, this.objects.getBlob(source.name), late)) ?? undefined;
  }

  private async read<T>(name: string, shape: Shape<T>): Promise<T | undefined> {
    const bytes = await this.find(name);
    return bytes && shape(decodeMessage(bytes, MAX_REPLY_BYTES), name);
  }

  private async settle<T extends object>(name: string, value: T, shape: Shape<T>): Promise<T> {
    const description = await this.putRecord(value);
    return this.use(async () => {
      try {
        await this.objects.putBlob({ name, description }, null, { previousRevision: 0 });
        return value;
      } catch (error) {
        const first = await this.read(name, shape);
        if (first) return first;
        throw error;
      }
    });
  }
}
