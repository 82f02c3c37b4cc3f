/** The boundary to the WebAssembly module. Each request has an instance of its own, which also frees its memory. */

import { bindings, type Bindings } from "./bindings.js";

/** The library refused a problem or an option. */
export class DemonError extends Error {
  override name = "DemonError";
}

export type Source = URL | string | BufferSource | WebAssembly.Module;

export async function compile(source: Source = new URL("demon.wasm", import.meta.url)): Promise<WebAssembly.Module> {
  if (source instanceof WebAssembly.Module) return source;
  if (typeof source !== "string" && !(source instanceof URL)) return WebAssembly.compile(source);
  if (String(source).startsWith("file:")) {
    // In a variable, so that a bundler does not look for it.
    const name = "node:fs/promises";
    const files = (await import(/* @vite-ignore */ /* webpackIgnore: true */ name)) as {
      readFile(path: URL): Promise<BufferSource>;
    };
    return WebAssembly.compile(await files.readFile(new URL(source)));
  }
  const response = await fetch(source);
  if (!response.ok) throw new Error(`cannot load ${String(source)}: status ${response.status}`);
  return WebAssembly.compile(await response.arrayBuffer());
}

export function instance(module: WebAssembly.Module): Bindings {
  const library = bindings();
  library.initSync({ module });
  return library;
}

/** Does some `work` in a new instance of the module. */
export function run<T>(module: WebAssembly.Module, work: (library: Bindings) => T): T {
  return refusing(() => work(instance(module)));
}

/** Turns what the module throws during some `work` into a DemonError. */
export function refusing<T>(work: () => T): T {
  try {
    return work();
  } catch (cause) {
    if (typeof cause === "string") throw new DemonError(cause);
    if (!(cause instanceof WebAssembly.RuntimeError)) throw cause;
    throw new DemonError("the search stopped short, most likely for lack of memory", { cause });
  }
}
