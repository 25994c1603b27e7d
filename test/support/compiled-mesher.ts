import { readFile } from 'node:fs/promises';

let compiled;

/**
 * V8 shares a WebAssembly module's machine code among the threads of a process, for as long as one of them has the
 * module. The tests start many servers, each of which would spend five seconds on compiling OpenCASCADE anew.
 */
export async function keepMesherCompiled() {
  const file = new URL(import.meta.resolve('replicad-opencascadejs/wasm'));
  compiled ??= readFile(file).then(WebAssembly.compile);
  await compiled;
}
