import searchKernel from '#built/kernels/search';
import { AiredaleError, corrupt, messageOf } from '../../common/errors.js';
import { checkTime } from '../../common/work.js';
import type { BitFile } from '../../compression/bit-file.js';
import { PagedKernel } from '../../index/postings/paged-kernel.js';
import type { KernelExports } from './kernel-exports.js';
import { Residents } from './resident.js';

/** What the kernel asks about the query in hand; kernel/host.ts says what each is for. */
export interface KernelHost {
  score(clause: number, frequency: number, length: number): number;
  scoreByField(clause: number, frequency: number, length: number, doc: number, fields: number): number;
  bound(clause: number, frequency: number, length: number): number;
  fieldLengths(field: number): number;
}

/** An instance of the search kernel, with what it holds of any number of segments. */
export class Kernel extends PagedKernel<KernelExports> {
  /** Consulted by the kernel during a call. */
  host: KernelHost | undefined;
  readonly residents: Residents = new Residents(this);

  constructor(cacheBytes: number) {
    const host = (): KernelHost => this.host as KernelHost;
    super(searchKernel, cacheBytes, {
      checkTime,
      score: (clause: number, frequency: number, length: number): number => host().score(clause, frequency, length),
      scoreByField: (clause: number, frequency: number, length: number, doc: number, fields: number): number =>
        host().scoreByField(clause, frequency, length, doc, fields),
      bound: (clause: number, frequency: number, length: number): number => host().bound(clause, frequency, length),
      fieldLengths: (field: number): number => host().fieldLengths(field),
      readLengths: (offset: number, window: number): number => this.residents.readLengths(offset >>> 0, window),
    });
  }

  /** Tidies up after a call that threw while it read `file`, and returns the error to report. */
  recover(error: unknown, file: BitFile): unknown {
    this.exports.recover();
    this.host = undefined;
    if (!(error instanceof WebAssembly.RuntimeError)) return error;
    // The kernel reaches `unreachable` only when its memory cannot grow.
    if (/unreachable/i.test(error.message))
      return new AiredaleError('LIMIT_EXCEEDED', 'the search needs more memory than there is');
    return corrupt(file.name, `the file cannot be decoded: ${messageOf(error)}`);
  }
}
