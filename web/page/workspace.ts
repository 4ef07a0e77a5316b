// The open files: shows one, keeps its preview in step with the controls, and downloads.

import { advised } from "./advice.js";
import { Controls } from "./controls.js";
import { button, byId, offer, refill } from "./dom.js";
import { download } from "./download.js";
import { type Change, changed, modeOf } from "./flags.js";
import { batchOf, commandOf, type Job, titleOf } from "./jobs.js";
import { Runner, Superseded } from "./runner.js";
import { hideFont, showFont } from "./specimen.js";

const IMAGE_FORMATS = ["svg", "pdf", "dxf"] as const;
const FONT_FORMATS = ["ttf", "otf", "woff2"] as const;

/** The share at which the bar starts, so that it shows at once. */
const BEGUN = 0.03;

const bar = byId("progress", HTMLProgressElement);
const advance = (share: number): void => void (bar.value = Math.max(share, BEGUN));

export class Workspace {
  #jobs: Job[] = [];
  #job?: Job;
  /** The job and the page that the viewer has. */
  #viewed?: [Job, number];
  /** The format of the last download, which the command line names. */
  #format = "";
  #warnings: string[] = [];
  /** The index of the file that is being downloaded, and how many there are. */
  #downloading?: [number, number];
  readonly #previewer = new Runner((share) => this.#downloading ?? advance(share));
  readonly #downloader = new Runner(
    (share) => this.#downloading && advance((this.#downloading[0] + share) / this.#downloading[1]),
  );
  readonly #apply = (change: Change): void => {
    if (!this.#job) return;
    this.#job.settings.flags = changed(this.#job.settings.flags, change);
    void this.#preview();
  };
  readonly #controls = new Controls(this.#apply, (page) => {
    if (this.#job) this.#job.page = page;
    void this.#preview();
  });
  #showsColors = false;

  /** Puts these in place of the open files. With none, the welcome shows. */
  open(jobs: Job[]): void {
    this.#jobs = jobs;
    byId("welcome").hidden = jobs.length > 0;
    byId("work").hidden = byId("open").hidden = jobs.length === 0;
    this.#select(jobs[0]);
  }

  #select(job?: Job): void {
    this.#job = job;
    const tab = (one: Job): HTMLElement =>
      Object.assign(
        button(titleOf(one), () => this.#select(one)),
        { ariaCurrent: String(one === job), title: titleOf(one) },
      );
    refill(byId("files"), this.#jobs.map(tab));
    viewer.shown = null;
    this.#viewed = undefined;
    this.#previewer.cancel();
    this.#setBusy(false);
    if (!job) return;
    const isImage = job.purpose === "image";
    for (const id of ["stage", "switches", "measured"]) byId(id).hidden = !isImage;
    byId("specimen").hidden = isImage;
    hideFont();
    this.#showWarnings([]);
    if (isImage) void viewer.open({ failure: `Tracing ${titleOf(job)}…` });
    const formats = isImage ? IMAGE_FORMATS : FONT_FORMATS;
    this.#format = formats[0];
    const count = batchOf(job, this.#jobs).length;
    byId("download-title").textContent = count > 1 ? `Download all ${count} as a zip` : "Download";
    const choice = (format: string, index: number): HTMLElement =>
      button(format.toUpperCase(), () => void this.#download(job, format), index === 0 ? "primary" : "");
    byId("downloads").replaceChildren(...formats.map(choice));
    void this.#preview();
  }

  async #preview(): Promise<void> {
    const job = this.#job;
    if (!job) return;
    const { flags } = job.settings;
    this.#controls.show(job.purpose, flags);
    this.#controls.showPages(job.page, job.pages);
    this.#showCommand();
    this.#setBusy(true);
    try {
      this.#showWarnings(job.purpose === "image" ? await this.#trace(job) : await this.#convert(job));
      this.#showErrors([]);
    } catch (error) {
      if (error instanceof Superseded) return;
      const { message } = error as Error;
      this.#showErrors([message]);
      this.#showWarnings([]);
      hideFont();
      this.#viewed = undefined;
      if (job.purpose === "image") void viewer.open({ failure: "Nothing was traced." });
    }
    this.#setBusy(false);
  }

  /** Shows an image's outline, and gives its warnings. */
  async #trace(job: Job): Promise<string[]> {
    const { page, files, settings } = job;
    const drawing = await this.#previewer.call("trace", files[0], { ...settings.flags, format: "svg" }, page, true);
    this.#controls.showPages(page, (job.pages = drawing.pages));
    this.#suitView(modeOf(settings.flags) === "color");
    void viewer.open(
      JSON.parse(drawing.proof ?? "{}") as object,
      this.#viewed?.[0] === job && this.#viewed[1] === page,
    );
    this.#viewed = [job, page];
    byId("status").textContent =
      `Traced: ${plural(drawing.contours, "contour")}, ${plural(drawing.warnings.length, "warning")}`;
    return [...drawing.notes, ...drawing.warnings];
  }

  /** Colours are judged by their fill, and a stack of them has nodes that are hidden. */
  #suitView(showsColors: boolean): void {
    if (showsColors === this.#showsColors) return;
    this.#showsColors = byId("fill", HTMLInputElement).checked = showsColors;
    for (const id of ["bitmap", "nodes", "corners"]) byId(id, HTMLInputElement).checked = !showsColors;
  }

  /** Shows a font's specimen, and gives its warnings. */
  async #convert({ files, settings }: Job): Promise<string[]> {
    const font = await this.#previewer.call("convert", files, { ...settings.flags, format: "ttf" });
    showFont(font);
    byId("status").textContent =
      `Converted: ${plural(font.glyphs, "glyph")}, ${plural(font.warnings.length, "warning")}`;
    return font.warnings;
  }

  async #download(job: Job, format: string): Promise<void> {
    this.#format = format;
    this.#showCommand();
    const batch = batchOf(job, this.#jobs);
    try {
      const onFile = (index: number): void => {
        this.#downloading = [index, batch.length];
        bar.hidden = false;
      };
      const { file, errors, warnings } = await download(batch, format, this.#downloader, onFile);
      if (file) offer(...file);
      this.#showErrors(errors);
      // The other images, and the format itself, may have warnings that the preview had not.
      const isNew = ([name, warning]: [string, string]): boolean =>
        name !== this.#job?.files[0].name || !this.#warnings.includes(warning);
      this.#showWarnings(
        this.#warnings,
        warnings.filter(isNew).map(([name, warning]) => `${name}: ${warning}`),
      );
    } catch (error) {
      if (error instanceof Superseded) return;
      this.#showErrors([(error as Error).message]);
    }
    this.#downloading = undefined;
    bar.hidden = byId("work").ariaBusy !== "true";
  }

  #setBusy(isBusy: boolean): void {
    byId("work").ariaBusy = String(isBusy);
    if (this.#downloading) return;
    bar.hidden = !isBusy;
    advance(0);
  }

  #showCommand(): void {
    const parts = this.#job ? commandOf(this.#job, this.#jobs, this.#format) : [];
    byId("command").replaceChildren(...parts.flatMap((part) => [" ", element("span", "", part)]).slice(1));
  }

  #showWarnings(own: string[], others: string[] = []): void {
    this.#warnings = own;
    const all = [...new Set([...own, ...others])];
    refill(
      byId("warnings"),
      all.map((warning) => advised("warning", warning, this.#apply)),
      byId("more"),
    );
    byId("warned").hidden = all.length === 0;
  }

  #showErrors(errors: string[]): void {
    refill(
      byId("problems"),
      errors.map((error) => advised("problem", error, this.#apply)),
      byId("more"),
    );
  }
}
