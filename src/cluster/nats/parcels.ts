// NATS refuses a message past its `max_payload`, 1 MB by default. Pieces sent to a queue group would reach different
// replicas, so a larger body stays with its sender, and the one receiver that gets its ticket asks for the pieces.
//
//   whole    0 | body
//   ticket   1 | sender (16 bytes) | parcel (16 bytes) | size (u32)
//   to PREFIX.parcel.SENDER:   parcel (16 bytes) | offset (u32)   answered by a piece, or by nothing if it is gone
import { randomBytes } from 'node:crypto';
import type { Msg } from '@nats-io/transport-node';
import { LRUCache } from 'lru-cache';
import { AiredaleError } from '../../common/errors.js';
import { MAX_REPLY_BYTES } from '../limits.js';
import { bufferOf, checkSize } from '../wire/messages.js';
import { refuse } from '../wire/shapes.js';
import { respond } from './connection.js';
import type { Link } from './link.js';

const WHOLE = Uint8Array.of(0);
const TICKET = Uint8Array.of(1);
const ID_BYTES = 16;
const TICKET_BYTES = 1 + 2 * ID_BYTES + 4;
const MAX_PIECE_BYTES = 1 << 20;
/** Left free in every message, for the first byte and for headers that a server may add. */
const MARGIN_BYTES = 512;
/** A parcel that nobody asks for is dropped. */
const KEEP_MS = 30_000;

function uint32(value: number): Buffer {
  const bytes = Buffer.alloc(4);
  bytes.writeUInt32LE(value);
  return bytes;
}

export const isTicket = (message: Uint8Array): boolean => message[0] === TICKET[0];

/** Bodies of any size over one connection. */
export class Parcels {
  private readonly link: Link;
  private readonly sender = randomBytes(ID_BYTES);
  private readonly kept = new LRUCache<string, Uint8Array>({
    maxSize: 2 * MAX_REPLY_BYTES,
    sizeCalculation: (body) => body.length,
    ttl: KEEP_MS,
    ttlAutopurge: true,
    updateAgeOnGet: true,
  });

  constructor(link: Link) {
    this.link = link;
    link.connection.subscribe(this.subjectOf(this.sender), {
      callback: (error, message) => {
        if (!error) this.handOut(message);
      },
    });
  }

  /** Whether every parcel has been collected. */
  get isEmpty(): boolean {
    return this.kept.size === 0;
  }

  /** One message that stands for `body`, good for one receiver. */
  wrap(body: Uint8Array): Uint8Array {
    if (body.length <= this.pieceBytes) return Buffer.concat([WHOLE, body]);
    const parcel = randomBytes(ID_BYTES);
    this.kept.set(parcel.toString('hex'), body);
    return Buffer.concat([TICKET, this.sender, parcel, uint32(body.length)]);
  }

  /** The body that a message stands for, which may have `limit` bytes and take until `endsAt` to collect. */
  async unwrap(message: Uint8Array, limit: number, endsAt: number): Promise<Uint8Array> {
    if (message[0] === WHOLE[0]) return message.subarray(1);
    if (!isTicket(message) || message.length !== TICKET_BYTES) refuse('it', 'a body or a ticket');
    const ticket = bufferOf(message);
    const subject = this.subjectOf(ticket.subarray(1, 1 + ID_BYTES));
    const parcel = ticket.subarray(1 + ID_BYTES, 1 + 2 * ID_BYTES);
    const size = ticket.readUInt32LE(1 + 2 * ID_BYTES);
    checkSize(size, limit);
    const pieces: Uint8Array[] = [];
    for (let offset = 0; offset < size; ) {
      const timeout = Math.ceil(endsAt - performance.now());
      if (timeout < 1) throw new AiredaleError('TIMEOUT', 'a large message took too long to arrive');
      const { data } = await this.link.connection.request(subject, Buffer.concat([parcel, uint32(offset)]), {
        timeout,
      });
      offset += data.length;
      if (data.length === 0 || offset > size) throw new AiredaleError('IO', 'a large message was lost on its way');
      pieces.push(data);
    }
    return Buffer.concat(pieces);
  }

  clear(): void {
    this.kept.clear();
  }

  private get pieceBytes(): number {
    const payload = Math.min(MAX_PIECE_BYTES, this.link.connection.info?.max_payload ?? MAX_PIECE_BYTES);
    return Math.max(payload - MARGIN_BYTES, payload >> 1);
  }

  private subjectOf(sender: Buffer): string {
    return `${this.link.prefix}.parcel.${sender.toString('hex')}`;
  }

  private handOut(message: Msg): void {
    if (message.data.length !== ID_BYTES + 4) return;
    const request = bufferOf(message.data);
    const parcel = request.toString('hex', 0, ID_BYTES);
    const start = request.readUInt32LE(ID_BYTES);
    const end = start + this.pieceBytes;
    const body = this.kept.get(parcel);
    if (body && end >= body.length) this.kept.delete(parcel);
    respond(message, body?.subarray(start, end));
  }
}
