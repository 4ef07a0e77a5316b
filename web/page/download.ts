// Makes the files that are downloaded: one, or a zip of several.

import { zipSync } from "fflate";

import { stemOf } from "./flags.js";
import type { Job } from "./jobs.js";
import { type Runner, Superseded } from "./runner.js";

type Content = Uint8Array<ArrayBuffer>;

export interface Download {
  /** The name and the content, unless nothing could be made. */
  file?: [string, Content];
  /** Why a file is not in it. */
  errors: string[];
  /** Each with the name of its input. */
  warnings: [string, string][];
}

/** Converts a font, or traces every page of some images. `onFile` is told the index of each as it starts. */
export async function download(
  batch: Job[],
  format: string,
  runner: Runner,
  onFile: (index: number) => void,
): Promise<Download> {
  const files = new Map<string, Content>();
  const { errors, warnings }: Download = { errors: [], warnings: [] };
  const taken = new Set<string>();
  // Two inputs may share a stem, and some file systems ignore case.
  const add = (stem: string, bytes: Content): void => {
    let name = `${stem}.${format}`;
    for (let twin = 2; taken.has(name.toLowerCase()); twin++) name = `${stem} (${twin}).${format}`;
    taken.add(name.toLowerCase());
    files.set(name, bytes);
  };
  const flags = { ...batch[0]?.settings.flags, format };
  for (const [index, job] of batch.entries()) {
    onFile(index);
    const [file] = job.files;
    const stem = stemOf(file.name);
    try {
      if (job.purpose !== "image") {
        add(stem, (await runner.call("convert", job.files, flags)).bytes);
        continue;
      }
      // A PDF file takes all pages at once.
      for (let page = 1, pages = 1; page <= pages; page++) {
        const drawing = await runner.call("trace", file, flags, format === "pdf" ? undefined : page, false);
        pages = format === "pdf" ? 1 : drawing.pages;
        add(pages > 1 ? `${stem}-${String(page).padStart(String(pages).length, "0")}` : stem, drawing.bytes);
        warnings.push(
          ...[...drawing.notes, ...drawing.warnings].map((warning): [string, string] => [file.name, warning]),
        );
      }
    } catch (error) {
      if (error instanceof Superseded) throw error;
      errors.push((error as Error).message);
    }
  }
  const isZip = files.size > 1 || (files.size > 0 && batch.length > 1);
  return { file: isZip ? ["traced.zip", zipSync(Object.fromEntries(files))] : [...files][0], errors, warnings };
}
