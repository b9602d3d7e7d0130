import { platform } from '../platform/current.js';
import type { KernelName } from '../platform/platform.js';

const modules = new Map<KernelName, WebAssembly.Module>();

/** A new instance of a kernel, with a memory of its own. Each kernel is compiled once a thread. */
export function instantiate<Exports>(name: KernelName, imports: WebAssembly.Imports = {}): Exports {
  const module = modules.get(name) ?? platform.compileKernel(name);
  modules.set(name, module);
  return new WebAssembly.Instance(module, imports).exports as Exports;
}
