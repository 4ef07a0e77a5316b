// Warnings and errors, each with buttons that do what it advises.

import { button } from "./dom.js";
import { type Change, parsed } from "./flags.js";

/** A message's words, the label of their button, and the flags that it sets if those are not the words. */
const ADVICE: [words: RegExp, label: string, flags?: string][] = [
  [/--faint keep/, "Keep faint marks"],
  [/--full-size/, "Follow every pixel"],
  [/--paper a4/, "The sheet is A4"],
  [/--paper a4/, "It is Letter", "--paper letter"],
  [/--paper none/, "Trace the whole image"],
  [/--colors auto/, "Keep the colours"],
  [/--colors N/, "Use 8 colours", "--colors 8"],
  [/--ends sharp/, "Keep the corners"],
  [/--fit pixel/, "Keep every square"],
  [/--despeckle AREA/, "Drop the dots", "--despeckle 16"],
  [/--no-invert/, "Trace the dark parts"],
  [/--no-monospace/, "Keep the advances"],
  [/--monospace/, "Give them one width"],
  [/--ascent \d+ --descent \d+/, "Make room"],
  [/--bearing spaces/, "Space the letters", "--bearing 1"],
  [/--encoding cp437/, "Read them as a PC does"],
  [/--cell \d+x\d+/, "Read it as a dump"],
];

/** A message and its buttons. */
export function advised(className: string, message: string, apply?: (change: Change) => void): HTMLElement {
  const box = element("div", className);
  // Every other part is a flag, which must not break at its hyphens.
  const parts = message.split(/(--[\w-]{2,20})/).map((part, index) => element("span", index % 2 ? "flag" : "", part));
  box.appendChild(element("p", "")).append(...parts);
  for (const [words, label, flags] of ADVICE) {
    const found = words.exec(message)?.[0];
    if (found && apply) box.append(button(label, () => apply(parsed(flags ?? found))));
  }
  return box;
}
