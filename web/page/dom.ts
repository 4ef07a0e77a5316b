// Small helpers for the document. All text goes in as text.

/** The element with this id, which must be of this class. */
export function byId<T extends HTMLElement = HTMLElement>(id: string, kind?: new () => T): T {
  const found = document.getElementById(id);
  if (found instanceof (kind ?? HTMLElement)) return found as T;
  throw new Error(`the page has no #${id}`);
}

export function button(text: string, press: () => void, className = ""): HTMLButtonElement {
  return Object.assign(element("button", className, text), { type: "button", onclick: press });
}

/** Replaces the children of a box. If one had the focus, the one in its place gets it, or else `fallback`. */
export function refill(box: HTMLElement, children: HTMLElement[], fallback?: HTMLElement): void {
  const place = [...box.querySelectorAll("button")].findIndex((one) => one === document.activeElement);
  box.replaceChildren(...children);
  const buttons = [...box.querySelectorAll("button")];
  if (place >= 0) (buttons[place] ?? buttons.at(-1) ?? fallback)?.focus();
}

/** Has the browser save a file. */
export function offer(name: string, bytes: Uint8Array<ArrayBuffer>): void {
  // Long enough for any browser to have begun the download, in milliseconds.
  const LIFETIME = 60_000;
  const href = URL.createObjectURL(new Blob([bytes], { type: "application/octet-stream" }));
  Object.assign(element("a", ""), { href, download: name }).click();
  setTimeout(() => URL.revokeObjectURL(href), LIFETIME);
}
