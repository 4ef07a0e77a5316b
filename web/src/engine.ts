// Loads each WebAssembly module when it is first needed, and starts it afresh after a call that did not return.

import * as font from "./generated/font.js";
import * as trace from "./generated/trace.js";
import * as extra from "./generated/extra.js";
import { call, PunchcutError } from "./host.js";

export type EngineName = "trace" | "font" | "extra";

/** A module, its bytes, or where to fetch it. */
export type EngineSource = WebAssembly.Module | BufferSource | Response | URL | string;

/** Finds a module, given its name and its place in the package. */
export type Locator = (name: EngineName, url: URL) => EngineSource | Promise<EngineSource>;

/** A file's name, which may be empty, and its content. */
export interface NamedBytes {
  name: string;
  bytes: Uint8Array;
}

const OUT_OF_MEMORY = "punchcut ran out of memory; WebAssembly has at most 4 GiB, and the command has no such limit";

const ENGINES = { trace, font, extra };

// Bundlers find a file only if it is spelt out like this.
const URLS = {
  trace: () => new URL("./generated/trace_bg.wasm", import.meta.url),
  font: () => new URL("./generated/font_bg.wasm", import.meta.url),
  extra: () => new URL("./generated/extra_bg.wasm", import.meta.url),
};

const started = new Map<EngineName, Promise<unknown>>();
let locate: Locator = (_, url) => url;

/** Has the WebAssembly modules that are not loaded yet come from elsewhere than beside the package's scripts. */
export function locateEngines(locator: Locator): void {
  locate = locator;
}

async function load(name: EngineName): Promise<void> {
  const start = async (): Promise<unknown> =>
    ENGINES[name].default({ module_or_path: await locate(name, URLS[name]()) });
  if (!started.has(name)) started.set(name, start());
  try {
    await started.get(name);
  } catch (error) {
    started.delete(name);
    throw error;
  }
}

/** Calls a module. `file` is the name to blame for a trap. */
export async function run<Name extends EngineName, T>(
  name: Name,
  file: string,
  work: (engine: (typeof ENGINES)[Name]) => T,
  onProgress?: (share: number) => void,
): Promise<T> {
  await load(name);
  Object.assign(call, { onProgress, panic: undefined });
  try {
    return work(ENGINES[name]);
  } catch (error) {
    if (error instanceof PunchcutError) throw error;
    ENGINES[name].__wbg_reset_state();
    if (!(error instanceof WebAssembly.RuntimeError)) throw error;
    // A failed allocation is the one trap that leaves no message.
    throw new PunchcutError("Internal", `${file && `${file}: `}${call.panic ?? OUT_OF_MEMORY}`);
  } finally {
    call.onProgress = undefined;
  }
}
