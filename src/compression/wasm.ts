import { AiredaleError, messageOf } from '../common/errors.js';
import { platform } from '../platform/current.js';

/** What a `kernel/NAME.main.ts` is compiled to. Import it from `#built/kernels/NAME`. */
export interface KernelCode {
  readonly base64: string;
}

const modules = new Map<KernelCode, WebAssembly.Module>();
const underWay = new Map<KernelCode, Promise<unknown>>();

function compile({ base64 }: KernelCode): WebAssembly.Module {
  try {
    return new WebAssembly.Module(platform.fromBase64(base64));
  } catch (cause) {
    const reason =
      'this runtime does not compile WebAssembly with SIMD, which Airedale needs; in a page, the ' +
      `Content-Security-Policy must allow 'wasm-unsafe-eval' (${messageOf(cause)})`;
    throw new AiredaleError('UNSUPPORTED', reason, { cause });
  }
}

/** Compiles a kernel on other threads, unless it has been. A failure is left for `instantiate` to report. */
export function precompile(code: KernelCode): Promise<unknown> | undefined {
  if (modules.has(code)) return undefined;
  const start = async (): Promise<unknown> =>
    modules.set(code, await WebAssembly.compile(platform.fromBase64(code.base64)));
  if (!underWay.has(code))
    underWay.set(
      code,
      start().catch(() => {}),
    );
  return underWay.get(code);
}

/**
 * A new instance of a kernel, with a memory of its own. Each kernel is compiled once a thread.
 * @throws `UNSUPPORTED` where the runtime forbids that, and `LIMIT_EXCEEDED` where address space is short.
 */
export function instantiate<Exports>(code: KernelCode, imports: WebAssembly.Imports = {}): Exports {
  const module = modules.get(code) ?? compile(code);
  modules.set(code, module);
  try {
    return new WebAssembly.Instance(module, imports).exports as Exports;
  } catch (cause) {
    if (!(cause instanceof RangeError)) throw cause;
    const reason =
      'there is no address space for a WebAssembly memory, each of which reserves 10 GB without using it; raise the ' +
      'limit (ulimit -v), or start Node with --disable-wasm-trap-handler';
    throw new AiredaleError('LIMIT_EXCEEDED', reason, { cause });
  }
}
