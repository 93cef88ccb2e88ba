// LIKE, and the functions of Java's regular expressions. Constant patterns that RE2 can match stay in DuckDB.
import type { FunctionEntry, Signature, SqlContext } from "../../sql/function.js";
import { memoize } from "../../sql/memoize.js";
import {
  type ColumnName,
  constantNumber,
  constantText,
  define,
  textSql,
  typed,
  upperCaseName,
} from "./support/define.js";
import { type JavaRegex, javaRegex } from "./support/java-regex.js";

/**
 * Prints with RE2 where the second argument allows it. `repeats` is for functions that go on after a match: the two
 * libraries step past an empty one differently.
 */
function withRe2(
  text: string,
  context: SqlContext,
  repeats: boolean,
  print: (pattern: string, regex: JavaRegex) => string | undefined,
): string | undefined {
  const pattern = constantText(context.args[1]);
  const regex = pattern === undefined ? undefined : javaRegex(pattern);
  if (regex?.re2 === undefined || (repeats && "".search(regex.js) === 0)) return undefined;
  const sql = print(textSql(context, regex.re2), regex);
  if (!sql || !regex.anchorsEnd) return sql;
  return `CASE WHEN unicode(right(${text}, 1)) IN (10, 13, 133, 8232, 8233) THEN ${context.fallback()} ELSE ${sql} END`;
}

const matchesOf = (text: string, pattern: string): IterableIterator<RegExpExecArray> =>
  text.matchAll(javaRegex(pattern).js);
const firstMatch = (text: string, pattern: string): RegExpExecArray | undefined =>
  matchesOf(text, pattern).next().value;

function groupOf(match: RegExpExecArray, pattern: string, index: number): string {
  const { groupCount } = javaRegex(pattern);
  if (index < 0 || index > groupCount) {
    throw new Error(`There is no group ${index} in "${pattern}", which has ${groupCount}. Group 0 is the whole match`);
  }
  return index === 0 ? match[0] : (match.groups![`g${index}`] ?? "");
}

function constantGroup(context: SqlContext, { groupCount }: JavaRegex): number | undefined {
  const index = constantNumber(context.args[2]);
  return index !== undefined && index >= 0 && index <= Math.min(groupCount, 9) ? index : undefined;
}

/** Splits Java's replacement text into literal pieces and the numbers of groups. */
function replacementParts(replacement: string, { groupCount, groupNames }: JavaRegex): (string | number)[] {
  return [...replacement.matchAll(/\\(.)|\$\{(\w+)\}|\$(\d+)|[^\\$]+|(.)/gs)].flatMap(
    ([all, escaped, name, digits, stray]) => {
      if (stray) return [-1];
      if (name) return [groupNames.get(name) ?? -1];
      if (!digits) return [escaped ?? all];
      let length = 1;
      while (length < digits.length && Number(digits.slice(0, length + 1)) <= groupCount) length++;
      return [Number(digits.slice(0, length)), digits.slice(length)];
    },
  );
}

function replaceMatches(text: string, pattern: string, replacement: string, position: number): string {
  if (position < 1) throw new Error("The position of regexp_replace counts from 1");
  if (position > text.length + 1) return text;
  const parts = replacementParts(replacement, javaRegex(pattern));
  const tail = text.slice(position - 1);
  let [result, end] = [text.slice(0, position - 1), 0];
  for (const match of matchesOf(tail, pattern)) {
    if (parts.includes(-1))
      throw new Error(`The replacement "${replacement}" has a stray $ or \\. Write \\\\$ for a dollar sign`);
    result +=
      tail.slice(end, match.index) +
      parts.map((part) => (typeof part === "string" ? part : groupOf(match, pattern, part))).join("");
    end = match.index + match[0].length;
  }
  return result + tail.slice(end);
}

function re2Replacement(context: SqlContext, regex: JavaRegex): string | undefined {
  const replacement = constantText(context.args[2]);
  if (replacement === undefined || constantNumber(context.args[3]) !== 1) return undefined;
  const parts = replacementParts(replacement, regex);
  if (parts.some((part) => typeof part === "number" && (part < 0 || part > Math.min(regex.groupCount, 9))))
    return undefined;
  return textSql(
    context,
    parts.map((part) => (typeof part === "number" ? `\\${part}` : part.replaceAll("\\", "\\\\"))).join(""),
  );
}

export function splitText(text: string, pattern: string, limit: number): string[] {
  if (pattern === "" && text !== "") return [...text].slice(0, limit > 0 ? limit : undefined);
  const pieces: string[] = [];
  let end = 0;
  for (const match of matchesOf(text, pattern)) {
    if (pieces.length === limit - 1) break;
    if (match.index === 0 && match[0] === "") continue;
    pieces.push(text.slice(end, match.index));
    end = match.index + match[0].length;
  }
  return [...pieces, text.slice(end)];
}

const checkLikePattern = memoize((key): void => {
  const [escapeCharacter, ...pattern] = key;
  for (let i = pattern.indexOf(escapeCharacter!); i >= 0; i = pattern.indexOf(escapeCharacter!, i + 2)) {
    if (!["_", "%", escapeCharacter].includes(pattern[i + 1])) {
      throw new Error(`In the pattern "${pattern.join("")}", ${escapeCharacter} must come before _, % or itself`);
    }
  }
});

const liking = (keyword: string): Signature => ({
  params: "text string, pattern string, escapeCharacter? string",
  returns: "boolean",
  sql: ([text, pattern], context) => {
    const escapeCharacter = context.args[2] ? constantText(context.args[2]) : "\\";
    if (escapeCharacter?.length !== 1) throw new Error("The escape of LIKE must be a literal of one character");
    const constant = constantText(context.args[1]);
    if (constant?.includes(escapeCharacter) === false) return `${text} ${keyword} ${pattern}`;
    if (constant) checkLikePattern(escapeCharacter + constant);
    return `${text} ${keyword} ${pattern} ESCAPE ${textSql(context, escapeCharacter)}`;
  },
});

const likeName: ColumnName = ([text, pattern]) => `${text} LIKE ${pattern}`;

export const patternFunctions: readonly FunctionEntry[] = [
  define(
    "like",
    "Whether text fits a pattern in which _ is any character and % any run of them.",
    "like('harbour', 'h%r')",
    liking("LIKE"),
    { columnName: likeName },
  ),
  define("ilike", "Like like, ignoring case.", "ilike('Harbour', 'h%R')", liking("ILIKE"), {
    columnName: ([text, pattern]) => `ilike(${text}, ${pattern})`,
  }),
  define(
    "rlike regexp regexp_like",
    "Whether a regular expression matches anywhere in text.",
    "rlike('pier 39', '[0-9]+')",
    {
      params: "text string, pattern string",
      returns: "boolean",
      sql: ([text], context) => withRe2(text!, context, false, (pattern) => `regexp_matches(${text}, ${pattern})`),
      js: (text: string, pattern: string) => text.search(javaRegex(pattern).js) >= 0,
    },
    { columnName: upperCaseName },
  ),
  define(
    "regexp_extract",
    "A group of the first match, or an empty string without one.",
    "regexp_extract('pier 39', '([0-9]+)')",
    {
      params: "text string, pattern string, group int = 1",
      returns: "string",
      sql: ([text], context) =>
        withRe2(text!, context, false, (pattern, regex) => {
          const group = constantGroup(context, regex);
          return group === undefined ? undefined : `regexp_extract(${text}, ${pattern}, ${group})`;
        }),
      js: (text: string, pattern: string, group: number) => {
        const match = firstMatch(text, pattern);
        return match ? groupOf(match, pattern, group) : "";
      },
    },
  ),
  define("regexp_extract_all", "A group of every match.", "regexp_extract_all('a1 b22', '([0-9]+)')", {
    params: "text string, pattern string, group int = 1",
    returns: "array<string>",
    sql: ([text], context) =>
      withRe2(text!, context, true, (pattern, regex) => {
        const group = constantGroup(context, regex);
        if (group === undefined) return undefined;
        return `list_transform(regexp_extract_all(${text}, ${pattern}, ${group}), ${context.lambda(1, (found) => `coalesce(${found}, '')`)})`;
      }),
    js: (text: string, pattern: string, group: number) =>
      Array.from(matchesOf(text, pattern), (match) => groupOf(match, pattern, group)),
  }),
  define(
    "regexp_replace",
    "Replaces every match. In the replacement, $1 is the first group.",
    "regexp_replace('pier 39', '([0-9]+)', '#$1')",
    {
      params: "text string, pattern string, replacement string, position int = 1",
      returns: "string",
      sql: ([text], context) =>
        withRe2(text!, context, true, (pattern, regex) => {
          const replacement = re2Replacement(context, regex);
          return replacement && `regexp_replace(${text}, ${pattern}, ${replacement}, 'g')`;
        }),
      js: replaceMatches,
    },
  ),
  define("regexp_count", "The number of matches.", "regexp_count('a1 b22', '[0-9]')", {
    params: "text string, pattern string",
    returns: "int",
    sql: typed(([text], context) =>
      withRe2(text!, context, true, (pattern) => `len(regexp_extract_all(${text}, ${pattern}))`),
    ),
    js: (text: string, pattern: string) => [...matchesOf(text, pattern)].length,
  }),
  define("regexp_substr", "The first match, or NULL without one.", "regexp_substr('pier 39', '[0-9]+')", {
    params: "text string, pattern string",
    returns: "string",
    sql: ([text], context) =>
      withRe2(text!, context, false, (pattern) => `nullif(regexp_extract(${text}, ${pattern}), '')`),
    js: (text: string, pattern: string) => firstMatch(text, pattern)?.[0] || undefined,
  }),
  define(
    "regexp_instr",
    "Where the first match starts, from 1, or 0 without one.",
    "regexp_instr('pier 39', '[0-9]+')",
    {
      params: "text string, pattern string, group int = 0",
      returns: "int",
      js: (text: string, pattern: string) => text.search(javaRegex(pattern).js) + 1,
    },
  ),
  define(
    "split",
    "Splits text at the matches of a regular expression, into at most limit pieces.",
    "split('a, b,c', ', *')",
    {
      params: "text string, pattern string, limit int = -1",
      returns: "array<string>",
      sql: ([text, separator], context) => {
        if ((constantNumber(context.args[2]) ?? 1) > 0) return undefined;
        if (/^[\w ,;:/=&@#-]+$/.test(constantText(context.args[1]) ?? "")) return `string_split(${text}, ${separator})`;
        // DuckDB matches each remainder anew, where ^ would match again.
        return withRe2(text!, context, true, (pattern, { re2 }) =>
          /(?<!\[)\^/.test(re2!) ? undefined : `string_split_regex(${text}, ${pattern})`,
        );
      },
      js: splitText,
    },
  ),
];
