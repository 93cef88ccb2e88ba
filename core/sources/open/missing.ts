import { quoteText } from "../../engines/duckdb/quote.js";

/** Words that stand for a missing value among numbers, dates or shapes. In a text column they stay: NA is Namibia. */
const MISSING_WORDS = "na n/a null nan - \\n #n/a #div/0! #value! #ref! #num! #name? #null!".split(" ");
const LONGEST = Math.max(...MISSING_WORDS.map(({ length }) => length));

export const isMissing = (text: string): boolean => MISSING_WORDS.includes(text.toLowerCase());

/** `text`, or NULL where it is such a word. Its length is looked at first, which spares most values the rest. */
export const presentSql = (text: string): string =>
  `CASE WHEN strlen(${text}) > ${LONGEST} THEN ${text} WHEN lower(${text}) NOT IN (${MISSING_WORDS.map(quoteText)}) THEN ${text} END`;
