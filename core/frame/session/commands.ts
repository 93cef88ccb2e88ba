// The statements that are not queries. Each takes effect where it is written, awaited or not.
import type { RunOptions } from "../../engines/engine.js";
import { absolutePath } from "../../sources/storage/paths.js";
import { didYouMean, SqlError } from "../../sql/errors.js";
import { literalOf, newAttribute, type Relation, scanOf } from "../../sql/plan.js";
import type { Deferred, Query, Statement } from "../../sql/syntax.js";
import { BOOLEAN, STRING, typeName } from "../../sql/types.js";
import { loadSource } from "../load.js";
import { dropSavedTable, listSavedTables } from "../warehouse.js";
import type { Session } from "./session.js";
import { readSetting, storeSetting } from "./settings.js";
import { analyzeWith, type Names, savedTableName } from "./tables.js";
import { claimView, findView, GLOBAL_DATABASE, storeView, type View, viewKey } from "./views.js";

type Command<Kind = Exclude<Statement["kind"], "query">> = Extract<Statement, { kind: Kind }>;
type Cell = string | boolean | null;

const SECRET_KEY = /secret|password|token|access[.]?key/i;

function answer(columns: readonly string[], rows: readonly (readonly Cell[])[]): Relation {
  const output = columns.map((name) => newAttribute(name, name === "isTemporary" ? BOOLEAN : STRING));
  return { kind: "values", output, rows: rows.map((row) => row.map((cell, i) => literalOf(cell, output[i]!.type))) };
}

const NOTHING = answer([], []);

/** Spark's patterns for SHOW: `*` is any text, and `|` parts alternatives. */
function matcher(pattern = "*"): (name: string) => boolean {
  const source = pattern
    .trim()
    .replace(/[\\^$.+?()[\]{}]/g, "\\$&")
    .replace(/\*+/g, ".*");
  const expression = new RegExp(`^(?:${source})$`, "i");
  return (name) => expression.test(name);
}

async function createView(
  command: Pick<Command<"createView">, "name" | "query"> & Partial<Command<"createView">>,
  names: Names,
): Promise<void> {
  const { session, options } = names;
  const { name, columns, at } = command;
  const key = claimView(session, name, { global: command.global, replace: command.replace || command.ifNotExists });
  if (command.ifNotExists && findView(session, key)) return;
  const query: Query = columns ? { kind: "alias", input: command.query, name, columns, at } : command.query;
  let fixed = options.settings.get("spark.sql.legacy.storeAnalyzedPlanForView") === "true";
  const onView: Names["onView"] = (used, _view, enclosing) => {
    if (used !== key) return;
    if (enclosing.length > 0 && !fixed)
      throw new SqlError(
        `The view "${name}" would be recursive: ${[key, ...enclosing, key].join(" -> ")}. Give it a new name.`,
        at,
      );
    // A view that redefines itself means its earlier definition, so it cannot bind late.
    fixed = true;
  };
  const plan = await analyzeWith(query, { ...names, onView });
  const repeated = plan.output.find(
    (column, i) => plan.output.findIndex((other) => other.name.toLowerCase() === column.name.toLowerCase()) < i,
  );
  if (repeated)
    throw new SqlError(`The view "${name}" would have two columns named "${repeated.name}". Give one an alias.`, at);
  storeView(session, key, { name, definition: fixed ? async () => plan : query });
}

async function drop(
  { object, parts, ifExists, at }: Command<"drop">,
  { session, views, options }: Names,
): Promise<void> {
  const key = viewKey(parts);
  if (views.has(key)) return storeView(session, key, undefined);
  const table = object === "table" ? savedTableName(parts) : undefined;
  if (table !== undefined && (await listSavedTables(session)).includes(table.toLowerCase()))
    return void (await dropSavedTable(session, table));
  if (object === "table" && table === undefined && (await session.engine.storage?.dropTable(parts, options))) return;
  if (!ifExists) throw new SqlError(`There is no ${object} "${parts.join(".")}".${didYouMean(key, views.keys())}`, at);
}

async function cache({ parts, lazy, query, at }: Command<"cache">, given: Names): Promise<void> {
  const { session } = given;
  if (query) await createView({ name: parts.join("."), query, at }, given);
  const key = viewKey(parts);
  const basis = new Map<string, View>();
  const views = session.shared.withGlobalViews(session.views);
  const plan = await analyzeWith(
    { kind: "table", parts, at },
    { ...given, views, onView: (name, view) => basis.set(name, view) },
  );
  const view = views.get(key);
  // A saved table is Parquet on this machine already, and can change under a cache.
  if (!view) return;
  let held: Relation | undefined;
  const rows = async (options: RunOptions = session.runOptions()): Promise<Relation> => {
    held ??= scanOf(await session.engine.cache(plan, options));
    return held;
  };
  if (!lazy) await rows(given.options);
  storeView(session, key, { ...view, cache: { basis, rows } });
}

async function uncache({ parts, ifExists, at }: Command<"uncache">, names: Names): Promise<void> {
  if (parts && !ifExists) await analyzeWith({ kind: "table", parts, at }, names);
  for (const [key, view] of names.views) {
    if (view.cache && (!parts || key === viewKey(parts))) storeView(names.session, key, { ...view, cache: undefined });
  }
}

async function show({ object, pattern }: Command<"show">, { session, views, functions }: Names): Promise<Relation> {
  const matches = matcher(pattern);
  if (object === "databases")
    return answer(
      ["namespace"],
      ["default"].filter(matches).map((name) => [name]),
    );
  if (object === "functions")
    return answer(
      ["function"],
      [...functions.names()]
        .map((name) => name.toLowerCase())
        .filter(matches)
        .sort()
        .map((name) => [name]),
    );
  const saved = object === "tables" ? await listSavedTables(session) : [];
  const temporary = [...views.keys()].filter((key) => !key.startsWith(`${GLOBAL_DATABASE}.`)).sort();
  const rows = [
    ...saved.filter(matches).map((name) => ["default", name, false]),
    ...temporary.filter(matches).map((name) => ["", name, true]),
  ];
  return answer(["namespace", object === "tables" ? "tableName" : "viewName", "isTemporary"], rows);
}

function describeFunction({ name, at }: Command<"describeFunction">, { functions }: Names): Relation {
  const entry = functions.get(name);
  if (!entry) throw new SqlError(`There is no function "${name}".${didYouMean(name, functions.names())}`, at);
  const forms = entry.signatures.map(({ params }) => `${entry.name}(${params})`).join("\n");
  return answer(["function_desc"], [[`Function: ${entry.name}`], [`Usage: ${forms} - ${entry.help}`]]);
}

/** Settings change at once, as through `conf`, since later statements copy them when they are written. */
function configure(command: Command<"set" | "reset">, settings: Map<string, string>): Relation {
  const { key } = command;
  if (command.kind === "reset") {
    for (const name of key === undefined ? [...settings.keys()].filter((name) => name !== "spark.master") : [key])
      settings.delete(name);
    return NOTHING;
  }
  if (key !== undefined && command.value !== undefined) storeSetting(settings, key, command.value);
  const shown = (name: string): string => {
    const value = readSetting(settings, name) ?? "<undefined>";
    return SECRET_KEY.test(name) || SECRET_KEY.test(value) ? "*********(redacted)" : value;
  };
  return answer(
    ["key", "value"],
    (key === undefined ? [...settings.keys()].sort() : [key]).map((name) => [name, shown(name)]),
  );
}

async function execute(command: Exclude<Command, Command<"set" | "reset">>, names: Names): Promise<unknown> {
  const { session, options } = names;
  switch (command.kind) {
    case "createView":
      return createView(command, names);
    case "createSourceView": {
      const key = claimView(session, command.name, command);
      const isPath = ([name]: [string, string]): boolean => name.toLowerCase() === "path";
      const entries = Object.entries(command.options);
      const paths = entries.filter(isPath).map(([, path]) => absolutePath(path));
      const plan = await loadSource(
        session,
        {
          format: command.format,
          paths,
          options: Object.fromEntries(entries.filter((entry) => !isPath(entry))),
          schema: command.schema,
        },
        options,
      );
      return storeView(session, key, { name: command.name, definition: async () => plan });
    }
    case "drop":
      return drop(command, names);
    case "cache":
      return cache(command, names);
    case "uncache":
      return uncache(command, names);
    case "show":
      return show(command, names);
    case "describeFunction":
      return describeFunction(command, names);
    case "describe": {
      const { output } = await analyzeWith(command.query, names);
      return answer(
        ["col_name", "data_type", "comment"],
        output.map(({ name, type }) => [name, typeName(type), null]),
      );
    }
    case "showColumns":
      return answer(
        ["col_name"],
        (await analyzeWith(command.query, names)).output.map(({ name }) => [name]),
      );
    case "explain":
      return answer(["plan"], [[await session.engine.explain(await analyzeWith(command.query, names), options)]]);
  }
}

/** Starts the statement, and gives the plan of its result. */
export function runStatement(session: Session, statement: Statement): Deferred {
  if (statement.kind === "query") return session.plan(statement.query);
  const { functions } = session;
  const result =
    statement.kind === "set" || statement.kind === "reset"
      ? Promise.resolve(configure(statement, session.settings))
      : session.change("Running statement", async (options) => {
          const views = session.shared.withGlobalViews(session.views);
          return (
            ((await execute(statement, { session, functions, options, views })) as Relation | undefined) ?? NOTHING
          );
        });
  return () => result;
}
