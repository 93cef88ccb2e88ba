import { unreadable } from "../errors.js";
import { type TextFile, textOf } from "./encoding.js";

/** The most characters in one line, CSV record or JSON record. */
export const LONGEST_RECORD = 2 ** 28;
export const TOO_LONG = `a record is longer than the limit of ${LONGEST_RECORD / 2 ** 20} MiB.`;

/** A file's lines, some at a time. Without a `separator`, a line ends at LF, CRLF or CR. */
export async function* linesOf(source: TextFile, separator?: string): AsyncGenerator<string[]> {
  // The unfinished line grows as `rest`, which is never searched again. Only `tail` may begin a separator.
  let [rest, tail, count] = ["", "", 0];
  for await (const piece of textOf(source)) {
    const text = tail + piece;
    const heldBack = separator === undefined && text.endsWith("\r") ? "\r" : "";
    const lines = text.slice(0, text.length - heldBack.length).split(separator ?? /\r\n|\n|\r/);
    const last = lines.pop()!;
    if (lines.length > 0) [lines[0], rest] = [rest + lines[0], ""];
    const cut = Math.max(0, last.length - (separator?.length ?? 1) + 1);
    [rest, tail, count] = [rest + last.slice(0, cut), last.slice(cut) + heldBack, count + lines.length];
    if (rest.length > LONGEST_RECORD) throw unreadable(source.file.path, TOO_LONG, `line ${count + 1}`);
    yield lines;
  }
  if (rest + tail !== "") yield [separator === undefined ? rest : rest + tail];
}

export async function wholeText(source: TextFile): Promise<string> {
  const tooLarge = (): Error =>
    unreadable(source.file.path, `this format is read whole, and the limit is ${LONGEST_RECORD / 2 ** 20} MiB.`);
  if ((source.file.entry.size ?? 0) > LONGEST_RECORD) throw tooLarge();
  let text = "";
  for await (const piece of textOf(source)) {
    text += piece;
    if (text.length > LONGEST_RECORD) throw tooLarge();
  }
  return text;
}
