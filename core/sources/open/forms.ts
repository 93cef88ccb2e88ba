// A way in which people write the values of a column.
import { STRING } from "../../sql/types.js";
import type { Reader } from "../csv/inference.js";

export type DecimalMark = "." | ",";

export interface Form extends Reader {
  /** The decimal mark that a column of this form proves its table to use. */
  readonly mark?: DecimalMark | undefined;
  /** Set where the values fit two readings. */
  readonly doubt?: "decimal" | "order" | "century";
}

/** The values that fit both forms, and so stay text. */
export function both(first: Form, second: Form, doubt: Form["doubt"]): Form {
  return {
    type: STRING,
    doubt,
    resembles: first.resembles,
    parse: (text) => `CASE WHEN (${second.parse(text)}) IS NOT NULL THEN ${first.parse(text)} END`,
  };
}
