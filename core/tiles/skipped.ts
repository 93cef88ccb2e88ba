// What a job could not bin. It is always counted and told, never dropped in silence.

export interface Skipped {
  count: number;
  /** The first few, each with its place and what was wrong. */
  examples: string[];
}

export interface SkippedRows {
  readonly unparsable: Skipped;
  readonly outOfBounds: Skipped;
}

export const MAX_EXAMPLES = 5;
export const EXAMPLE_LENGTH = 200;

export const counted = (count: number, noun: string): string =>
  `${count.toLocaleString("en-US")} ${noun}${count === 1 ? "" : "s"}`;

/** A paragraph for each kind of skipped row that there was. */
export function describeSkipped({ unparsable, outOfBounds }: SkippedRows, noun: string): string[] {
  const kinds = [
    [unparsable, "unparsable"],
    [outOfBounds, "out of bounds"],
  ] as const;
  return kinds
    .filter(([{ count }]) => count > 0)
    .map(([{ count, examples }, kind]) => {
      const heading = `${counted(count, noun)} ${count === 1 ? "was" : "were"} ${kind}${count > examples.length ? ", such as" : ""}:`;
      return [heading, ...examples.map((example) => `  ${example}`)].join("\n");
    });
}
