// The one WebAssembly instance, shared by every simulation: a browser allows only so many live memories.
import { ClearboundError } from '../errors.js';
import { binary } from './binary.js';

export interface Runtime {
  exports: WebAssembly.Exports;
  memory: WebAssembly.Memory;
}

let current: Runtime | undefined;

function decode(): Uint8Array<ArrayBuffer> {
  const text = atob(binary);
  const bytes = new Uint8Array(text.length);
  for (let k = 0; k < bytes.length; k++) bytes[k] = text.charCodeAt(k);
  return bytes;
}

/** Compiled on first use, synchronously. */
export function runtime(): Runtime {
  if (current) return current;
  try {
    const { exports } = new WebAssembly.Instance(new WebAssembly.Module(decode()));
    return (current = { exports, memory: exports.memory as WebAssembly.Memory });
  } catch (cause) {
    throw new ClearboundError('WASM_UNAVAILABLE', `WebAssembly with SIMD could not start: ${String(cause)}`, { cause });
  }
}

/** Typed access to a group of the functions that assembly/index.ts exports. */
export function kernelGroup<Kernels>(): () => Kernels {
  return () => runtime().exports as Kernels;
}
