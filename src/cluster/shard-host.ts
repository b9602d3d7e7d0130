import { basename, resolve } from 'node:path';
import { checkIndex } from '../api/maintenance.js';
import { AiredaleError, toRecord } from '../common/errors.js';
import { partsOf } from '../index/kept-pipeline.js';
import { fileName } from '../index/segment/segment-info.js';
import { isLive } from '../index/segment/segment-reader.js';
import type { Directory } from '../platform/directory.js';
import { Budget } from '../search/budget.js';
import type { FetchRequest, Operation } from '../search/protocol.js';
import type { Snapshot } from '../search/shard/snapshot.js';
import { checkPath, Index, type IndexOptions } from '../search/single-index.js';
import { readChecked } from '../store/checked-file.js';
import { type Commit, HeldCommits } from './held-commits.js';
import { MAX_REPLY_BYTES, MAX_REQUEST_BYTES } from './limits.js';
import type { Shard } from './shard.js';
import { FAULTS_OF_A_REPLICA } from './wire/faults.js';
import { bufferOf, checkSize, decodeMessage, encodeMessage, packDocument, packPage } from './wire/messages.js';
import { digest, REPLY_SHAPES, type Refusal } from './wire/replies.js';
import { choice, count, refuse } from './wire/shapes.js';

const operationShape = choice(['describe', 'part', 'documents', ...(Object.keys(REPLY_SHAPES) as Operation[])]);

/** One document at a time, so that a reply past the limit is refused before it is all in memory. */
function fetchPacked(snapshot: Snapshot, { docs, store }: FetchRequest): unknown[] {
  let size = 0;
  return docs.map((doc) => {
    const [{ id, document }] = snapshot.fetch({ docs: [doc], store });
    const packed = document && packDocument(document);
    size += id.length + (packed?.length ?? 0);
    checkSize(size, MAX_REPLY_BYTES);
    return { id, document: packed };
  });
}

/** The live documents from the one numbered `from`, as many as suit one message. */
function pageOf({ segments, settings }: Snapshot, from: number): { documents: string[]; next: number } {
  if (!settings.store) refuse('operation', 'one that needs no stored documents');
  let next = from;
  function* documents(): IterableIterator<object> {
    let base = 0;
    for (const segment of segments) {
      while (next < base + segment.reader.documents) {
        const doc = next++ - base;
        if (isLive(segment, doc)) yield segment.reader.document(doc);
      }
      base += segment.reader.documents;
    }
  }
  return { documents: packPage(documents()), next };
}

/** Opens an index, and answers a cluster's messages about it on this thread. Every transport ends in one. */
export class ShardHost implements Shard {
  readonly name: string;
  /**
   * Told when a request fails because of this copy of the shard.
   * @internal
   */
  onDamage: ((error: AiredaleError) => void) | undefined;
  private readonly directory: Directory;
  private readonly commits: HeldCommits;
  /** The commit that was the newest when damage was last seen. */
  private suspect: Commit | undefined;
  private closing: Promise<void> | undefined;

  /** @internal */
  constructor(name: string, index: Index) {
    this.name = name;
    this.directory = index.source.directory;
    this.commits = new HeldCommits(index);
  }

  /** The shard's name is its path. */
  static async open(path: string, options: IndexOptions = {}): Promise<ShardHost> {
    checkPath(path);
    return new ShardHost(path, await Index.open(resolve(path), options));
  }

  /** Any bytes are safe to pass: a bad message is answered with a refusal. Rejects only after `close`. */
  async request(message: Uint8Array): Promise<Uint8Array> {
    this.checkOpen();
    try {
      return encodeMessage(await this.answer(decodeMessage(message, MAX_REQUEST_BYTES)), MAX_REPLY_BYTES);
    } catch (error) {
      if (error instanceof AiredaleError && FAULTS_OF_A_REPLICA.includes(error.code)) {
        this.suspect = this.commits.current;
        this.onDamage?.(error);
      }
      return encodeMessage({ refusal: this.refusalOf(error) }, MAX_REPLY_BYTES);
    }
  }

  /**
   * Whether the folder has got another commit since damage was last seen.
   * @internal
   */
  async hasMoved(): Promise<boolean> {
    return (await this.commits.newest().catch(() => this.suspect)) !== this.suspect;
  }

  /**
   * Reads the newest commit through.
   * @internal
   */
  async isSound(): Promise<boolean> {
    try {
      this.suspect = await this.commits.newest();
      await checkIndex(this.directory.describe());
      return true;
    } catch {
      return false;
    }
  }

  /** Closes the index. */
  close(): Promise<void> {
    this.closing ??= this.commits.close();
    return this.closing;
  }

  private checkOpen(): void {
    if (this.closing) throw new AiredaleError('CLOSED', 'the shard is closed');
  }

  private async answer(message: Record<string, unknown>): Promise<object> {
    const operation = operationShape(message.operation, 'operation');
    if (operation === 'describe') return { reply: (await this.commits.newest()).state };
    const wanted = digest(message.commit, 'commit');
    if (!this.commits.find(wanted)) {
      // The cluster may have heard of the commit from a replica that is ahead of this one.
      await this.commits.newest();
      this.checkOpen();
    }
    const commit = this.commits.find(wanted);
    if (!commit) return { unknownCommit: true };
    return { reply: Budget.within(message.request, () => this.run(commit, operation, message.request)) };
  }

  private run({ snapshot, shapes }: Commit, operation: Operation | 'part' | 'documents', request: unknown): unknown {
    if (operation === 'documents') return pageOf(snapshot, count(request, 'request'));
    if (operation === 'fetch') return fetchPacked(snapshot, shapes.fetch(request, 'request'));
    if (operation !== 'part') return snapshot[operation](shapes[operation](request, 'request') as never);
    const saved = partsOf(snapshot.settings).find((part) => part.saved?.digest === request)?.saved;
    if (!saved) refuse('request', 'the digest of a saved part');
    return bufferOf(readChecked(this.directory, fileName(saved.number, 'part'), saved)).toString('base64');
  }

  /** Where this machine keeps its files is not for the network to know. */
  private refusalOf(error: unknown): Refusal {
    const { code, reason, file } = toRecord(error);
    const folder = this.directory.describe();
    const place = file === undefined || file === folder ? '' : `${basename(file)}: `;
    return { code, reason: place + reason.replaceAll(folder, '.') };
  }
}
