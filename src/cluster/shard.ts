/**
 * A shard as a cluster sees it: something that answers messages. A transport carries the bytes of `request` to a
 * `ShardHost` and brings back its answer. A request changes no document, so it may be sent more than once.
 */
export interface Shard {
  /** What errors and `missing` call the shard. */
  readonly name: string;
  /** Rejects when the shard cannot be reached. The caller stops waiting after `timeout` milliseconds. */
  request(message: Uint8Array, timeout: number): Promise<Uint8Array>;
  /**
   * Like `request`, with the answer of every replica that gives one in time.
   * @internal
   */
  requestEach?(message: Uint8Array, timeout: number): Promise<Uint8Array[]>;
  close(): Promise<void>;
}
