// A finished shard, between a folder and the object store.
import { randomUUID } from 'node:crypto';
import { existsSync, readdirSync } from 'node:fs';
import { mkdir, rename, rm, rmdir } from 'node:fs/promises';
import { dirname, resolve } from 'node:path';
import { sumOf } from '../../common/arrays.js';
import { AiredaleError, corrupt, fileError } from '../../common/errors.js';
import { filesOf, MANIFEST, readManifest } from '../../index/manifest.js';
import { liveDocuments } from '../../index/segment/segment-info.js';
import { DiskDirectory } from '../../platform/node/disk-directory.js';
import { natsError } from '../nats/connection.js';
import { type BuildStore, type BuiltShard, PIECE_BYTES, pieceName, type ShardFile } from './build-store.js';

/** Each attempt writes under a name of its own, so two builders of one shard cannot mix their files. */
export async function uploadShard(store: BuildStore, path: string): Promise<BuiltShard> {
  const directory = new DiskDirectory(path);
  const manifest = readManifest(directory);
  const attempt = randomUUID();
  const files: ShardFile[] = [];
  for (const name of [...filesOf(manifest), MANIFEST]) {
    const file = directory.open(name);
    try {
      const pieces = Math.ceil(file.size / PIECE_BYTES);
      for (let piece = 0; piece < pieces; piece++) {
        const bytes = new Uint8Array(Math.min(PIECE_BYTES, file.size - piece * PIECE_BYTES));
        file.read(bytes, piece * PIECE_BYTES);
        await store.put(pieceName(attempt, name, piece), bytes);
      }
      files.push({ name, pieces });
    } finally {
      file.close();
    }
  }
  return { attempt, documents: sumOf(manifest.segments, liveDocuments), files };
}

export async function discardShard(store: BuildStore, { attempt, files }: BuiltShard): Promise<void> {
  for (const { name, pieces } of files) {
    for (let piece = 0; piece < pieces; piece++) await store.delete(pieceName(attempt, name, piece));
  }
}

async function fill(directory: DiskDirectory, store: BuildStore, { attempt, files }: BuiltShard): Promise<void> {
  for (const { name, pieces } of files) {
    const sink = directory.create(name);
    try {
      for (let piece = 0; piece < pieces; piece++) {
        sink.write(await store.get(pieceName(attempt, name, piece)).catch((error) => Promise.reject(natsError(error))));
      }
    } finally {
      sink.close();
    }
    await directory.sync(name);
  }
  const lacking = filesOf(readManifest(directory)).find((needed) => !files.some(({ name }) => name === needed));
  if (lacking) throw corrupt(lacking, 'the stored shard lacks this file');
  await directory.syncFolder();
}

/** Fills a folder beside `path` and renames it, so that `path` holds the whole shard or nothing. */
export async function downloadShard(store: BuildStore, shard: BuiltShard, path: string): Promise<void> {
  const target = resolve(path);
  const partial = `${target}.${randomUUID()}.partial`;
  try {
    if (existsSync(target) && readdirSync(target).length > 0) {
      throw new AiredaleError('CONFLICT', 'the folder is not empty', { file: path });
    }
    await mkdir(partial, { recursive: true });
    await fill(new DiskDirectory(partial), store, shard);
    if (existsSync(target)) await rmdir(target);
    await rename(partial, target);
    await new DiskDirectory(dirname(target)).syncFolder();
  } catch (error) {
    await rm(partial, { recursive: true, force: true }).catch(() => {});
    throw fileError(error, path);
  }
}
