import type { RunOptions } from "../../engines/engine.js";
import type { Session } from "../../frame/session/session.js";
import { analyzeWith } from "../../frame/session/tables.js";
import { didYouMean } from "../../sql/errors.js";
import { splitName } from "../../sql/parser/index.js";
import type { Relation } from "../../sql/plan.js";
import { backticked, quoted } from "../../sql/spelling.js";
import { isDatetime } from "../../sql/types.js";
import { Rows } from "../rows.js";
import { ADDRESS } from "./field-sql.js";
import type { JobField } from "./fields.js";
import type { JobInput } from "./job.js";
import { PropertyError } from "./properties.js";

function columnSql({ name, type }: JobField, view: string, { output }: Relation): string {
  if (type === "zero") return "0D";
  const column = output.find((attribute) => attribute.name.toLowerCase() === name.toLowerCase());
  if (!column)
    throw new PropertyError(
      `The view ${view} has no column "${name}".${didYouMean(
        name,
        output.map((known) => known.name),
      )}`,
    );
  const sql = backticked(column.name);
  if (type === "string") return `CAST(${sql} AS STRING)`;
  if (isDatetime(column.type)) return `CAST(unix_millis(CAST(${sql} AS TIMESTAMP)) AS DOUBLE)`;
  if (type !== "ipv4") return `CAST(${sql} AS DOUBLE)`;
  if (column.type.kind !== "string") return `if(${sql} BETWEEN 0 AND 4294967295, CAST(${sql} AS DOUBLE), NULL)`;
  const octets = [0, 1, 2, 3].map((i) => `CAST(split(trim(${sql}), '[.]')[${i}] AS DOUBLE) * ${256 ** (3 - i)}`);
  return `if(trim(${sql}) RLIKE ${quoted(`^${ADDRESS}$`)}, ${octets.join(" + ")}, NULL)`;
}

/** A view's columns are the fields, by name. The job runs wherever the session does. */
export async function viewInput(
  session: Session,
  view: string,
  fields: readonly JobField[],
  run: RunOptions,
): Promise<JobInput> {
  const names = {
    session,
    functions: session.functions,
    options: run,
    views: session.shared.withGlobalViews(session.views),
  };
  const plan = await analyzeWith({ kind: "table", parts: splitName(view) }, names);
  const columns = fields.map((field) => `${columnSql(field, view, plan)} AS ${field.sql}`);
  const used = fields.filter(({ type }) => type !== "zero");
  const originals = used.map(({ name }, i) => `${backticked(name)} AS original${i}`);
  const rows = await new Rows(session.engine, plan, run).query(
    `SELECT ${[...columns, ...originals]}, 0 AS origin FROM input`,
  );
  const texts = used.map(({ name }, i) => `${quoted(`${name}=`)} || coalesce(CAST(original${i} AS STRING), 'NULL')`);
  return {
    noun: "row",
    read: (use) => use(rows, `concat_ws(', ', ${["NULL", ...texts]})`),
    locate: async (examples) => examples.map(({ text }) => ({ place: view, text })),
  };
}
