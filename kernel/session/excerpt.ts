/** Text that errors can point into. */
export interface Source {
  readonly label: string;
  readonly text: string;
}

/** Both count from 1. */
export interface Place {
  readonly line: number;
  readonly column: number;
}

const WIDTH = 100;

export const red = (text: string): string => `\u001b[31m${text}\u001b[0m`;
const cyan = (text: string): string => `\u001b[36m${text}\u001b[0m`;

export function placeAt(text: string, offset: number): Place {
  const lines = text.slice(0, offset).split("\n");
  return { line: lines.length, column: lines.at(-1)!.length + 1 };
}

/** Names the place, and shows its line with `length` characters marked. */
export function excerpt({ label, text }: Source, { line, column }: Place, length = 1): string {
  const whole = (text.split("\n", line)[line - 1] ?? "").trimEnd().replaceAll("\t", " ");
  const from = Math.max(0, column - 1 - WIDTH);
  const before = whole.slice(from, column - 1);
  const after = whole.slice(column - 1, column - 1 + WIDTH);
  const marks = "^".repeat(Math.max(1, Math.min(length, after.length)));
  return `${cyan(`${label}:${line}:${column}`)}\n  ${before}${after}\n  ${" ".repeat([...before].length)}${red(marks)}`;
}
