// `%%sql [name]`: runs the cell as `sedona.sql`, shows the frame and, given a name, binds it.
import { setTimeout as sleep } from "node:timers/promises";
import type { DataFrame, SparkSession } from "../index.js";
import type { Completions } from "../kernel/compiler/types.js";
import type { Magic } from "../kernel/session/magic.js";

type Names = Promise<readonly { readonly name: string }[]>;
type Match = Completions["matches"][number];

const KEYWORDS =
  "SELECT DISTINCT FROM WHERE GROUP HAVING ORDER LIMIT JOIN LEFT RIGHT INNER OUTER CROSS LATERAL USING WITH UNION " +
  "EXCEPT INTERSECT CASE WHEN THEN ELSE BETWEEN PARTITION OVER CREATE REPLACE TEMPORARY VIEW TABLE DESCRIBE EXPLAIN";
const NAME = /(?:`[^`]+`|[\p{L}\p{N}_]+)/u.source;
/** A catalogue that waits behind a running statement must not hold up the editor. */
const PATIENCE_MS = 3000;

const unquoted = (name: string): string => name.replaceAll("`", "").toLowerCase();
const quoted = (name: string): string => (/^[a-z_]\w*$/i.test(name) ? name : `\`${name.replaceAll("`", "``")}\``);

async function listed(names: Names, type: string): Promise<Match[]> {
  const found = await Promise.race([names.catch(() => []), sleep(PATIENCE_MS, [], { ref: false })]);
  return found.map(({ name }) => ({ text: quoted(name), type }));
}

/** The views that the text mentions, or the one that `qualifier` names or is an alias of. Half-typed SQL does not parse. */
function viewsInScope(sql: string, views: Match[], qualifier: string | undefined): Match[] {
  const words = (sql.match(new RegExp(`${NAME}|[^\\s]`, "gu")) ?? []).map(unquoted).filter((word) => word !== "as");
  const isMeant = (view: string): boolean =>
    words.some((word, index) => word === view && (!qualifier || qualifier === view || qualifier === words[index + 1]));
  return views.filter(({ text }) => isMeant(unquoted(text)));
}

async function candidates(catalog: SparkSession["catalog"], sql: string, before: string): Promise<Match[]> {
  const views = await listed(catalog.listTables(), "module");
  if (/\b(from|join|table|view|describe|into)\s+$/i.test(before)) return views;
  const qualifier = new RegExp(`(${NAME})\\.$`, "u").exec(before.slice(-200))?.[1];
  const inScope = viewsInScope(sql, views, qualifier && unquoted(qualifier));
  const columns = (await Promise.all(inScope.map(({ text }) => listed(catalog.listColumns(text), "property")))).flat();
  if (qualifier) return columns;
  const keywords = KEYWORDS.split(" ").map((text) => ({ text, type: "keyword" }));
  const functions = (await listed(catalog.listFunctions(), "function")).filter(({ text }) => !text.startsWith("`"));
  return [...columns, ...views, ...functions, ...keywords];
}

export const sqlMagic: Magic = {
  async run({ args: name, body, evaluate }) {
    if (!/^([\p{ID_Start}$_][\p{ID_Continue}$]*)?$/u.test(name) || body.trim() === "") {
      throw new SyntaxError(
        `%%sql takes one name for its frame, as in "%%sql counts". The query goes on the lines below.`,
      );
    }
    const query = `sedona.sql(${JSON.stringify(body)})`;
    const [frame] = await evaluate(name ? `const ${name} = ${query}; ${name}` : query);
    // A statement such as CREATE VIEW has nothing to show.
    return (await (frame as DataFrame).columns()).length > 0 ? [frame] : [];
  },

  async complete(body, offset, { evaluate }) {
    const typed = /`?[\p{L}\p{N}_]*$/u.exec(body.slice(Math.max(0, offset - 200), offset))![0];
    const start = offset - typed.length;
    const [catalog] = await evaluate("sedona.catalog");
    const all = await candidates(catalog as SparkSession["catalog"], body, body.slice(0, start));
    const matches = all.filter(({ text }) => unquoted(text).startsWith(unquoted(typed)));
    return { start, end: offset, matches: [...new Map(matches.map((match) => [match.text, match])).values()] };
  },
};
