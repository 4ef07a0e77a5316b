// Takes files from wherever they come, and starts the page.

import { advised } from "./advice.js";
import { byId, offer } from "./dom.js";
import type { Flags } from "./flags.js";
import { jobsOf } from "./jobs.js";
import { Runner, Superseded } from "./runner.js";
import { showSamples } from "./samples.js";
import { Workspace } from "./workspace.js";

const workspace = new Workspace();
const sorter = new Runner();
const picker = byId("picker", HTMLInputElement);

/** Shows a failure that belongs to no open file. */
function report(error: unknown): void {
  if (error instanceof Superseded) return;
  byId("progress").hidden = true;
  byId(byId("welcome").hidden ? "problems" : "welcome-problems").replaceChildren(
    advised("problem", (error as Error).message),
  );
}

async function open(files: File[], flags: Flags = {}): Promise<void> {
  if (files.length === 0) return;
  byId("progress").hidden = false;
  const jobs = await jobsOf(files, flags, sorter);
  const losesFocus = byId("welcome").contains(document.activeElement);
  workspace.open(jobs);
  if (losesFocus) byId("files").querySelector("button")?.focus();
}

byId("open").onclick = byId("choose").onclick = () => picker.click();
picker.onchange = () => {
  open([...(picker.files ?? [])]).catch(report);
  picker.value = "";
};
showSamples((file, flags) => void file.then((file) => open([file], flags)).catch(report));
addEventListener("paste", (event) => {
  const files = [...(event.clipboardData?.files ?? [])];
  if (files.length) event.preventDefault();
  open(files).catch(report);
});
for (const type of ["dragover", "dragleave", "drop"] as const) {
  addEventListener(type, (event) => {
    if (!event.dataTransfer?.types.includes("Files")) return;
    event.preventDefault();
    document.body.classList.toggle("dragging", type === "dragover");
    if (type === "drop") open([...event.dataTransfer.files]).catch(report);
  });
}

byId("home").onclick = () => {
  sorter.cancel();
  workspace.open([]);
};
for (const link of document.querySelectorAll<HTMLElement>("[data-paper]")) {
  link.onclick = () =>
    sorter.call("blankForm", link.dataset.paper === "letter").then(({ bytes }) => offer("form.pdf", bytes), report);
}
byId("copy").onclick = async () => {
  getSelection()?.selectAllChildren(byId("command"));
  // A page that is not served securely has no clipboard, and leaves the text selected.
  await navigator.clipboard?.writeText(byId("command").textContent).catch(report);
};

viewer.listen();
addEventListener("keydown", (event) => {
  const isTyping = (event.target as Element).matches("textarea, select, [type=text], [type=number]");
  if (!isTyping && viewer.press(event)) event.preventDefault();
});

// The offline copy, which has the engines for fonts too, waits until the page can trace. Without a service worker the
// page still works, but needs its server.
await sorter.call("prepare").catch(report);
navigator.serviceWorker?.register("offline.js").catch((error: unknown) => console.warn("no offline copy:", error));
