// Runs the engine off the page's thread, one request at a time.

import { convertFiles, named, type ProofedDrawing, traceFile } from "../src/calls.js";
import { type EngineName, locateEngines, run } from "../src/engine.js";
import type { Output } from "../src/host.js";
import type { Font } from "../src/results.js";
import type { Flags } from "./flags.js";

export type Purpose = "image" | "form" | "font";

const onProgress = (share: number): void => postMessage({ share } satisfies Reply);

const calls = {
  trace: (file: File, flags: Flags, page: number | undefined, proof: boolean): Promise<ProofedDrawing> =>
    traceFile(file, { ...flags, page, onProgress }, proof),

  convert: (files: File[], flags: Flags): Promise<Font> => convertFiles(files, { ...flags, onProgress }),

  async purpose(file: File): Promise<Purpose> {
    const content = await named(file);
    const isForm = await run("trace", file.name, (engine) => engine.shows_form(content));
    if (isForm !== undefined) return isForm ? "form" : "image";
    return (await run("font", file.name, (engine) => engine.is_font(content))) ? "font" : "image";
  },

  blankForm: (isLetter: boolean): Promise<Output> =>
    run("extra", "", (engine) => engine.blank_form(isLetter) as Output),

  prepare: (): Promise<void> => run("trace", "", () => undefined),
};

export type Calls = typeof calls;

/** The modules that any worker has compiled. Sharing them keeps the code that the browser has optimised. */
export type Compiled = Partial<Record<EngineName, WebAssembly.Module>>;

export interface Request {
  compiled: Compiled;
  name: keyof Calls;
  values: unknown[];
}

export type Reply = { share: number } | { compiled: Compiled } | { result: unknown } | { error: string };

async function compile(engine: EngineName): Promise<WebAssembly.Module> {
  try {
    // Not every static server gives the type that streaming needs.
    const headers = { "Content-Type": "application/wasm" };
    const { body, status } = await fetch(`${engine}.wasm`);
    const module = await WebAssembly.compileStreaming(new Response(body, { headers, status }));
    postMessage({ compiled: { [engine]: module } } satisfies Reply);
    return module;
  } catch (cause) {
    throw new Error(`${engine}.wasm cannot be loaded: ${(cause as Error).message}`, { cause });
  }
}

onmessage = async ({ data: { compiled, name, values } }: MessageEvent<Request>): Promise<void> => {
  try {
    locateEngines((engine) => compiled[engine] ?? compile(engine));
    const result = await (calls[name] as (...values: unknown[]) => Promise<unknown>)(...values);
    postMessage({ result } satisfies Reply);
  } catch (error) {
    postMessage({ error: error instanceof Error ? error.message : String(error) } satisfies Reply);
  }
};
