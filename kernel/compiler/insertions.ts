/** Text added to a cell at offset `at`. Lists of them are in order of `at`. */
export interface Insertion {
  readonly at: number;
  readonly text: string;
}

export function insertAll(code: string, insertions: readonly Insertion[]): string {
  const pieces = insertions.map(({ at, text }, index) => code.slice(insertions[index - 1]?.at ?? 0, at) + text);
  return pieces.join("") + code.slice(insertions.at(-1)?.at ?? 0);
}

/** Where an offset of the edited text lies in the cell. */
export function originalOffset(edited: number, insertions: readonly Insertion[]): number {
  let added = 0;
  for (const { at, text } of insertions) {
    if (edited < at + added) break;
    if (edited < at + added + text.length) return at;
    added += text.length;
  }
  return edited - added;
}
