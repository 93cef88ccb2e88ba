import { quoteText } from "../../engines/duckdb/quote.js";

/** Words that stand for a missing value among numbers or dates. In a text column they stay: NA is Namibia. */
const MISSING_WORDS = "na n/a null nan - \\n #n/a #div/0! #value! #ref! #num! #name? #null!".split(" ");
export const MISSING = `(${MISSING_WORDS.map(quoteText)})`;
export const isMissing = (text: string): boolean => MISSING_WORDS.includes(text.toLowerCase());
