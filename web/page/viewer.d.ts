// What the page uses of the proof page's scripts, which the build joins into viewer.js.

declare const viewer: {
  shown: object | null;
  open(entry: object, keepsView?: boolean): Promise<void>;
  press(event: KeyboardEvent): boolean;
  listen(): void;
};

declare function element<Tag extends keyof HTMLElementTagNameMap>(
  tag: Tag,
  className: string,
  text?: string,
): HTMLElementTagNameMap[Tag];

declare function plural(count: number, noun: string): string;

/** A pangram if these characters can set one, or else the first of them. */
declare function sampleText(characters: Set<string>): string;

/** Fills `box` with a line for each size of a specimen, and gives those lines. */
declare function sizeLines(box: HTMLElement, native: number, sizes: number[]): HTMLElement[];
