// What is open: images, which share their flags, and fonts, which each have their own.

import { commandLine, type Flags, stemOf } from "./flags.js";
import { type Runner, Superseded } from "./runner.js";
import type { Purpose } from "./worker.js";

export interface Job {
  purpose: Purpose;
  /** One file, or all the pages of a form. */
  files: [File, ...File[]];
  /** All images hold the same object. */
  settings: { flags: Flags };
  /** The page that shows, from 1, and how many there are, once that is known. */
  page: number;
  pages: number;
}

/** Sorts files by what they are for. One that cannot be looked at gets its error when it is traced. */
export async function jobsOf(files: File[], flags: Flags, runner: Runner): Promise<Job[]> {
  const [jobs, shared] = [[] as Job[], { flags }];
  for (const file of files) {
    const purpose = await runner.call("purpose", file).catch((error: unknown): Purpose => {
      if (error instanceof Superseded) throw error;
      return "image";
    });
    const form = purpose === "form" && jobs.find((job) => job.purpose === "form");
    const settings: Job["settings"] =
      purpose === "image" ? shared : { flags: purpose === "form" ? { boxes: true } : {} };
    if (form) form.files.push(file);
    else jobs.push({ purpose, files: [file], settings, page: 1, pages: 1 });
  }
  return jobs;
}

export function titleOf({ files }: Job): string {
  return files.length > 1 ? `${files[0].name} and ${files.length - 1} more` : files[0].name;
}

/** The jobs that are downloaded with this one: all the images, or the font alone. */
export function batchOf(job: Job, jobs: Job[]): Job[] {
  return jobs.filter((other) => other.settings === job.settings);
}

/** The command that writes what downloading this job in a format gives. */
export function commandOf(job: Job, jobs: Job[], format: string): string[] {
  const batch = batchOf(job, jobs);
  const inputs = batch.flatMap(({ files }) => files.map((file) => file.name));
  const { flags } = job.settings;
  if (batch.length > 1) return commandLine("trace", inputs, format === "svg" ? flags : { ...flags, format }, "traced/");
  const stem = stemOf(job.files[0].name);
  // The command does not write over its input.
  const output = inputs.includes(`${stem}.${format}`) ? `${stem}-outline.${format}` : `${stem}.${format}`;
  return commandLine(job.purpose === "image" ? "trace" : "font", inputs, flags, output);
}
