/** The boundary to the WebAssembly module. Each request has an instance of its own, which also frees its memory. */

import { bindings, type Bindings } from "./bindings.js";
import { DemonError } from "./error.js";
import type { Source } from "./types.js";

const IS_NODE = Boolean((globalThis as { process?: { versions?: { node?: string } } }).process?.versions?.node);

async function bytesAt(place: string): Promise<BufferSource> {
  // A drive letter is no scheme.
  if (place.startsWith("file:") || (IS_NODE && !/^[a-z]{2,}:/i.test(place))) {
    // In a variable, so that a bundler does not look for it.
    const name = "node:fs/promises";
    const files = (await import(/* @vite-ignore */ /* webpackIgnore: true */ name)) as {
      readFile(path: URL | string): Promise<BufferSource>;
    };
    return files.readFile(place.startsWith("file:") ? new URL(place) : place);
  }
  const response = await fetch(place);
  // A development server may answer any path with its index page.
  if (response.ok && !response.headers.get("content-type")?.includes("html")) return response.arrayBuffer();
  throw new Error(
    `there is no demon.wasm at ${place} (status ${response.status}). Give its URL to load(). ` +
      'With Vite, set optimizeDeps: { exclude: ["demon-opt"] } instead',
  );
}

export async function compile(source: Source = new URL("demon.wasm", import.meta.url)): Promise<WebAssembly.Module> {
  const place = source instanceof URL ? source.href : source;
  if (typeof place !== "string" && place instanceof WebAssembly.Module) return place;
  return WebAssembly.compile(typeof place === "string" ? await bytesAt(place) : (place as BufferSource));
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
