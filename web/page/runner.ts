// A worker, as the page sees it. The engine cannot be interrupted, so cancelling ends the worker.

import type { Calls, Compiled, Reply, Request } from "./worker.js";

/** What a request is rejected with when a newer one takes its place. */
export class Superseded extends Error {}

const compiled: Compiled = {};

export class Runner {
  #worker?: Worker;
  #reject?: (error: Error) => void;

  constructor(private readonly onProgress?: (share: number) => void) {}

  /** Stops the request at hand, if there is one. */
  cancel(): void {
    this.#fail(new Superseded());
  }

  /** Makes a request, in place of any that is at hand. */
  call<Name extends keyof Calls>(name: Name, ...values: Parameters<Calls[Name]>): ReturnType<Calls[Name]> {
    this.cancel();
    const worker = (this.#worker ??= new Worker("worker.js", { type: "module" }));
    return new Promise<unknown>((resolve, reject) => {
      this.#reject = reject;
      worker.onerror = () => this.#fail(new Error("the worker cannot be started"));
      worker.onmessage = ({ data }: MessageEvent<Reply>) => {
        if ("compiled" in data) return void Object.assign(compiled, data.compiled);
        if (this.#reject !== reject) return;
        if ("share" in data) return this.onProgress?.(data.share);
        this.#reject = undefined;
        if ("error" in data) reject(new Error(data.error));
        else resolve(data.result);
      };
      worker.postMessage({ compiled, name, values } satisfies Request);
    }) as ReturnType<Calls[Name]>;
  }

  #fail(error: Error): void {
    if (!this.#reject) return;
    this.#worker?.terminate();
    this.#reject(error);
    this.#worker = this.#reject = undefined;
  }
}
