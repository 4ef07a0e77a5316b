// What the WebAssembly module calls.

/** The class of a failure, for programs that act on it. `Internal` is a fault of ours, or a lack of memory. */
export type ErrorKind = "Io" | "InvalidInput" | "InvalidOption" | "Unsupported" | "Limit" | "NoSolution" | "Internal";

/** A failure, with the message that the command would print. */
export class PunchcutError extends Error {
  override readonly name = "PunchcutError";

  constructor(
    readonly kind: ErrorKind,
    message: string,
  ) {
    super(message);
  }
}

/** A file's content, and the fields of its report. */
export interface Output extends Record<string, unknown> {
  bytes: Uint8Array<ArrayBuffer>;
}

/** The state of the call at hand. */
export const call: { onProgress?: (share: number) => void; panic?: string } = {};

const camelCase = (name: string): string => name.replace(/_(.)/g, (_, letter: string) => letter.toUpperCase());

/** `bytes` is a view of the module's memory. */
export function output(report: string, bytes: Uint8Array): Output {
  const fields = Object.entries(JSON.parse(report) as Record<string, unknown>);
  return { ...Object.fromEntries(fields.map(([name, value]) => [camelCase(name), value])), bytes: bytes.slice() };
}

export function failure(kind: ErrorKind, message: string): PunchcutError {
  return new PunchcutError(kind, message);
}

export function progress(share: number): void {
  call.onProgress?.(share);
}

export function panicked(message: string): void {
  call.panic = message;
}
