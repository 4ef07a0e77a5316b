// The command's flags as the page holds them, and as a shell spells them.

/** Values by the flags' own names. `true` is a switch. */
export type Flags = Record<string, string | true>;

/** Flags to set, and with `undefined` to take away. */
export type Change = Record<string, string | true | undefined>;

/** Flags that `trace` refuses together. Setting one of a side takes away those of the other. */
const RIVALS: [string[], string[]][] = [
  [["colors"], ["palette"]],
  [["colors", "palette", "centerline"], ["ends"]],
  [["colors", "palette"], ["fill"]],
  [["centerline"], ["layers", "drop-background"]],
  [["faint"], ["threshold", "range"]],
  [["width"], ["dpi"]],
  [["invert"], ["no-invert"]],
  [["monospace"], ["no-monospace"]],
];

const FOR_INK = ["faint", "threshold", "range", "invert", "no-invert"];
const FOR_COLORS = ["layers", "drop-background", "no-gradients"];

export function modeOf(flags: Flags): "outline" | "centerline" | "color" {
  return flags.centerline ? "centerline" : flags.colors || flags.palette ? "color" : "outline";
}

/** The flags after a change, without the earlier ones that it rules out. */
export function changed(flags: Flags, change: Change): Flags {
  const isSet = (name: string): boolean => change[name] !== undefined;
  const rivals = RIVALS.flatMap(([a, b]) => [...(a.some(isSet) ? b : []), ...(b.some(isSet) ? a : [])]);
  const without = (from: Change, names: string[]): Flags => {
    const kept = Object.entries(from).filter(
      ([name, value]) => value !== undefined && (isSet(name) || !names.includes(name)),
    );
    return Object.fromEntries(kept) as Flags;
  };
  const next = without({ ...flags, ...change }, rivals);
  const pixelFit = isSet("centerline") && next.fit === "pixel" ? ["fit"] : [];
  return without(next, [
    ...pixelFit,
    ...(modeOf(next) === "color" ? FOR_INK : next.colors || next.palette ? [] : FOR_COLORS),
  ]);
}

/** Reads what someone types, such as `--offset -1mm --stroke 'dark red' --arcs`. */
export function parsed(text: string): Flags {
  const words = text.match(/(?:"[^"]*"|'[^']*'|\S)+/g) ?? [];
  const flags: [string, string | true][] = [];
  for (const word of words) {
    const plain = word.replace(/"([^"]*)"|'([^']*)'/g, "$1$2");
    const last = flags.at(-1);
    if (last?.[1] === true && !word.startsWith("--")) {
      last[1] = plain;
    } else {
      const [, name = "", value] = /^-*([^=]*)(?:=(.*))?$/s.exec(plain) ?? [];
      flags.push([name, value ?? true]);
    }
  }
  return Object.fromEntries(flags);
}

/** A word as a POSIX shell takes it. */
function quoted(word: string): string {
  return /^[\w@%+=:,./-]+$/.test(word) ? word : `'${word.replaceAll("'", "'\\''")}'`;
}

export function spelt(name: string, value: string | true): string {
  return quoted(`--${name}`) + (value === true ? "" : `${value.startsWith("-") ? "=" : " "}${quoted(value)}`);
}

/** The parts of a command line, each of which is best kept on one line. */
export function commandLine(command: string, inputs: string[], flags: Flags, output: string): string[] {
  const path = (name: string): string => quoted(name.startsWith("-") ? `./${name}` : name);
  const given = Object.entries(flags).map(([name, value]) => spelt(name, value));
  return [`punchcut ${command}`, ...inputs.map(path), ...given, `-o ${path(output)}`];
}

/** A file's name without its extension, and without anything that would make it a path. */
export function stemOf(name: string): string {
  return name
    .replace(/\.gz$/i, "")
    .replace(/(?<=.)\.(?!\d+$)[^.]*$/, "")
    .replace(/[/\\]/g, "_");
}
