// Requests to a static host, which may ignore ranges, compress what it sends, fail, or fall silent.
import { AiredaleError, corrupt, messageOf } from '../common/errors.js';

export type Fetch = (url: string, init: RequestInit) => Promise<Response>;

/** The pauses before the second and the third try of a request. */
const PAUSES_MS = [100, 500];
const SILENCE_MS = 20_000;
/** Some object stores answer 403 for a file that is not there. */
const GONE = [403, 404, 410];

export interface FileRequest {
  readonly name: string;
  /** Goes into the URL, so that no cache on the way confuses two files of one name. */
  readonly version?: string;
  /** The size of the whole file or, where that is not known, the most that it may be. */
  readonly size: number;
  /** The first byte and the one after the last; without it, the whole file. */
  readonly range?: readonly [start: number, end: number];
  readonly cache?: RequestCache;
  /** Asked when the whole file comes in place of a range. If it says no, the reply is dropped. */
  readonly wantsWhole?: () => boolean;
}

/** Bytes of a file from `start` on: the range that was asked for, or the whole file. */
export interface Piece {
  readonly start: number;
  readonly bytes: Uint8Array;
}

/** The reply is not the range that was asked for, as when the host cut it out of the compressed file. */
class UnusableRange extends Error {}

/** Another origin shows its `Content-Encoding` only if it chooses to, but always its `Content-Length`. */
function isCompressed({ headers, type, status }: Response, size: number): boolean {
  if (headers.has('content-encoding')) return headers.get('content-encoding') !== 'identity';
  return type === 'cors' && status === 200 && Number(headers.get('content-length')) !== size;
}

async function readBody({ body }: Response, most: number, onProgress: () => void): Promise<Uint8Array | undefined> {
  const chunks: Uint8Array[] = [];
  let length = 0;
  for (const reader = body?.getReader(); reader; onProgress()) {
    const { value } = await reader.read();
    if (!value) break;
    length += value.length;
    if (length > most) return undefined;
    chunks.push(value);
  }
  const bytes = new Uint8Array(length);
  let at = 0;
  for (const chunk of chunks) {
    bytes.set(chunk, at);
    at += chunk.length;
  }
  return bytes;
}

export class Host {
  /** False once the host has shown that it does not serve ranges. */
  servesRanges = true;
  private readonly folder: URL;
  private readonly fetch: Fetch;
  private readonly running = new Set<AbortController>();
  private isClosed = false;

  constructor(folder: URL, fetch: Fetch) {
    this.folder = new URL(folder);
    this.folder.pathname = folder.pathname.replace(/\/?$/, '/');
    this.fetch = fetch;
  }

  /** For messages. The query is left out, as it may hold a token. */
  describe(name = ''): string {
    return this.folder.origin + this.folder.pathname + name;
  }

  /**
   * Tries three times. Resolves to nothing if `wantsWhole` said no.
   * @throws `NOT_FOUND`; `CORRUPT` for a file of another size; `IO`; `CLOSED`.
   */
  async get(request: FileRequest): Promise<Piece | undefined> {
    const file = this.describe(request.name);
    let range = this.servesRanges ? request.range : undefined;
    for (let failures = 0; ; ) {
      if (this.isClosed) throw new AiredaleError('CLOSED', 'the index is closed', { file: this.describe() });
      let piece: Piece | undefined;
      try {
        piece = await this.getOnce({ ...request, range });
      } catch (cause) {
        if (cause instanceof AiredaleError) throw cause;
        if (cause instanceof UnusableRange) {
          range = undefined;
          continue;
        }
        if (range && cause instanceof TypeError) piece = await this.getIfCompressed(request);
        if (!piece) {
          const pause = PAUSES_MS[failures++];
          if (!pause) throw new AiredaleError('IO', `the request failed: ${messageOf(cause)}`, { file, cause });
          await new Promise((resume) => setTimeout(resume, pause));
          continue;
        }
      }
      if (request.range && piece?.bytes.length === request.size) this.servesRanges = false;
      return piece;
    }
  }

  /** Ends the requests under way. */
  close(): void {
    this.isClosed = true;
    for (const controller of this.running) controller.abort();
  }

  /**
   * A browser refuses a compressed answer to a range, with the error of a broken connection. Whether the whole file
   * comes compressed tells the two apart.
   */
  private async getIfCompressed(request: FileRequest): Promise<Piece | undefined> {
    if (this.isClosed) return undefined;
    const accepts = (response: Response): boolean => response.status === 200 && isCompressed(response, request.size);
    return this.getOnce({ ...request, range: undefined }, accepts).catch(() => undefined);
  }

  private async getOnce(request: FileRequest, accepts?: (response: Response) => boolean): Promise<Piece | undefined> {
    const { name, version, range, cache } = request;
    const url = new URL(name + this.folder.search, this.folder);
    if (version) url.search += `${url.search && '&'}v=${version}`;
    const controller = new AbortController();
    let timer: ReturnType<typeof setTimeout> | undefined;
    const onProgress = (): void => {
      clearTimeout(timer);
      timer = setTimeout(() => controller.abort(new Error(`no answer for ${SILENCE_MS} ms`)), SILENCE_MS);
    };
    this.running.add(controller);
    onProgress();
    try {
      const { fetch } = this;
      const headers: HeadersInit = range ? { Range: `bytes=${range[0]}-${range[1] - 1}` } : {};
      const response = await fetch(url.href, { headers, cache, signal: controller.signal });
      if (accepts?.(response) === false) throw new Error('the reply is not wanted');
      return await this.pieceOf(response, request, onProgress);
    } catch (error) {
      controller.abort();
      throw error;
    } finally {
      clearTimeout(timer);
      this.running.delete(controller);
    }
  }

  private async pieceOf(response: Response, request: FileRequest, onProgress: () => void): Promise<Piece | undefined> {
    const { status, headers } = response;
    const { range, size } = request;
    const file = this.describe(request.name);
    if (GONE.includes(status)) throw new AiredaleError('NOT_FOUND', `no such file (HTTP ${status})`, { file });
    if (status >= 500 || status === 408 || status === 429) throw new Error(`HTTP ${status}`);
    if (range && status === 416) throw new UnusableRange();
    if (!response.ok) throw new AiredaleError('IO', `the request failed: HTTP ${status}`, { file });

    if (range && status === 206) {
      // Another origin may hide this header.
      const total = /\/(\d+)$/.exec(headers.get('content-range') ?? '')?.[1];
      if (total !== undefined && Number(total) !== size) {
        throw isCompressed(response, size) ? new UnusableRange() : corrupt(file, 'the file has the wrong length');
      }
      const bytes = await readBody(response, range[1] - range[0], onProgress);
      if (bytes?.length !== range[1] - range[0]) throw new UnusableRange();
      return { start: range[0], bytes };
    }

    if (request.wantsWhole?.() === false) return void (await response.body?.cancel());
    const bytes = await readBody(response, size, onProgress);
    if (!bytes) throw corrupt(file, 'the file has the wrong length');
    return { start: 0, bytes };
  }
}
