// Commands, and the choice between a command and a query.
import { SqlError } from "../errors.js";
import type { Query, Statement } from "../syntax.js";
import { fields } from "./data-types.js";
import { tableName } from "./names.js";
import { type Parser, words } from "./parser.js";

const WRITE_INSTEAD = "Use a frame's write.save or write.saveAsTable.";
const WRITES = words("INSERT UPDATE DELETE MERGE TRUNCATE LOAD COPY REPLACE");
const OTHER_COMMANDS = words(
  "ALTER ANALYZE USE REFRESH MSCK REPAIR ADD LIST GRANT REVOKE COMMENT BEGIN COMMIT ROLLBACK",
);

function tableQuery(parser: Parser): Query {
  return { at: parser.at, kind: "table", parts: tableName(parser) };
}

/** `(key 'value', other.key = 1)` */
function properties(parser: Parser): Record<string, string> {
  const pair = (): [string, string] => {
    const key = parser.peek().kind === "string" ? parser.string() : parser.nameParts("an option").join(".");
    parser.accept("=");
    const { kind, key: word } = parser.peek();
    if (word === "TRUE" || word === "FALSE") return [key, parser.next().text.toLowerCase()];
    return [key, kind === "number" ? parser.next().text : parser.string("the option's value in quotes")];
  };
  return Object.fromEntries(parser.parenthesized(() => parser.list(pair)));
}

function viewColumn(parser: Parser): string {
  const name = parser.name("a column name");
  if (parser.accept("COMMENT")) parser.string();
  return name;
}

function create(parser: Parser): Statement {
  const { at } = parser;
  const replace = parser.accept("OR", "REPLACE");
  const global = parser.accept("GLOBAL");
  const temporary = parser.acceptOneOf("TEMP", "TEMPORARY");
  if (parser.sees("TABLE") || parser.sees("EXTERNAL")) parser.refuse("CREATE TABLE", WRITE_INSTEAD);
  if (parser.sees("FUNCTION")) parser.refuse("CREATE FUNCTION", "Use udf.register.");
  if (["DATABASE", "SCHEMA", "NAMESPACE", "INDEX"].includes(parser.peek().key))
    parser.refuse(`CREATE ${parser.peek().key}`);
  parser.expect("VIEW");
  if (!temporary) parser.refuse("A permanent view", "Write CREATE TEMP VIEW.", at);
  const ifNotExists = parser.accept("IF", "NOT", "EXISTS");
  const nameAt = parser.at;
  const [name, ...rest] = tableName(parser) as [string, ...string[]];
  if (rest.length > 0) throw new SqlError("A temporary view's name has one part, without dots.", nameAt);
  if (parser.sees("USING") || (parser.sees("(") && parser.afterParentheses()?.key === "USING")) {
    const schema = parser.sees("(") ? parser.parenthesized(() => fields(parser)) : undefined;
    parser.expect("USING");
    const format = parser.nameParts("a format").join(".");
    const options = parser.accept("OPTIONS") ? properties(parser) : {};
    return { kind: "createSourceView", name, format, options, schema, replace, global };
  }
  const columns = parser.sees("(") ? parser.parenthesized(() => parser.list(() => viewColumn(parser))) : undefined;
  if (parser.accept("COMMENT")) parser.string();
  parser.expect("AS");
  return { kind: "createView", name, columns, query: parser.query(), replace, ifNotExists, global };
}

function drop(parser: Parser): Statement {
  if (["DATABASE", "SCHEMA", "FUNCTION", "INDEX"].includes(parser.peek().key))
    parser.refuse(`DROP ${parser.peek().key}`);
  const object = parser.expectOneOf("VIEW", "TABLE") === "VIEW" ? "view" : "table";
  const ifExists = parser.accept("IF", "EXISTS");
  const parts = tableName(parser);
  parser.accept("PURGE");
  return { kind: "drop", object, parts, ifExists };
}

function describe(parser: Parser): Statement {
  const hasMore = (): boolean => parser.peek(1).kind !== "end" && parser.peek(1).key !== ";";
  if (hasMore() && parser.accept("FUNCTION")) {
    if (hasMore()) parser.accept("EXTENDED");
    return {
      kind: "describeFunction",
      name: parser.peek().kind === "symbol" ? parser.next().text : nameOrString(parser),
    };
  }
  if (hasMore() && !parser.accept("TABLE") && (parser.accept("QUERY") || parser.seesQuery())) {
    return { kind: "describe", query: parser.query() };
  }
  if (hasMore()) parser.acceptOneOf("EXTENDED", "FORMATTED");
  const query = tableQuery(parser);
  if (parser.isName()) parser.refuse("DESCRIBE of a column, partition or database", "Describe the whole table.");
  return { kind: "describe", query };
}

function nameOrString(parser: Parser): string {
  return parser.peek().kind === "string" ? parser.string() : parser.name();
}

function show(parser: Parser): Statement {
  if (parser.accept("COLUMNS")) {
    parser.expectOneOf("IN", "FROM");
    return { kind: "showColumns", query: tableQuery(parser) };
  }
  if (["CREATE", "PARTITIONS", "TBLPROPERTIES", "CATALOGS"].includes(parser.peek().key)) {
    parser.refuse(`SHOW ${parser.peek().key}`);
  }
  if (parser.sees("USER") || parser.sees("SYSTEM"))
    parser.refuse(`SHOW ${parser.peek().key} FUNCTIONS`, "Use SHOW FUNCTIONS.");
  parser.accept("ALL");
  const keyword = parser.expectOneOf("TABLES", "VIEWS", "FUNCTIONS", "DATABASES", "SCHEMAS", "NAMESPACES");
  const object =
    keyword === "TABLES"
      ? "tables"
      : keyword === "VIEWS"
        ? "views"
        : keyword === "FUNCTIONS"
          ? "functions"
          : "databases";
  if (parser.acceptOneOf("IN", "FROM") && !parser.accept("DEFAULT"))
    parser.refuse("SHOW in another database than default");
  const hasPattern = parser.accept("LIKE") || parser.peek().kind === "string" || parser.isName();
  return { kind: "show", object, pattern: hasPattern ? nameOrString(parser) : undefined };
}

/** The rest of the text, which for SET and RESET need not be SQL. */
function rawRest(parser: Parser): string {
  let text = parser.source.slice(parser.peek().start).trim();
  while (text.endsWith(";")) text = text.slice(0, -1).trimEnd();
  parser.skipToEnd();
  return text;
}

const unquote = (text: string): string => text.trim().replace(/^`(.*)`$/s, "$1");

function set(parser: Parser): Statement {
  if (parser.accept("TIME", "ZONE")) return { kind: "set", key: "spark.sql.session.timeZone", value: parser.string() };
  const { at } = parser;
  const text = rawRest(parser);
  if (text === "" || text === "-v") return { kind: "set" };
  const equals = text.indexOf("=");
  const key = unquote(equals < 0 ? text : text.slice(0, equals));
  if (!/^\S+$/.test(key)) throw new SqlError("Write SET, SET key, or SET key=value.", at);
  return equals < 0 ? { kind: "set", key } : { kind: "set", key, value: unquote(text.slice(equals + 1)) };
}

function cache(parser: Parser): Statement {
  const lazy = parser.accept("LAZY");
  parser.expect("TABLE");
  const parts = tableName(parser);
  if (parser.accept("OPTIONS")) properties(parser);
  return { kind: "cache", parts, lazy, query: parser.accept("AS") || parser.seesQuery() ? parser.query() : undefined };
}

function uncache(parser: Parser): Statement {
  parser.expect("TABLE");
  const ifExists = parser.accept("IF", "EXISTS");
  return { kind: "uncache", parts: tableName(parser), ifExists };
}

function clearCache(parser: Parser): Statement {
  parser.expect("CACHE");
  return { kind: "uncache", ifExists: true };
}

function explain(parser: Parser): Statement {
  parser.acceptOneOf("EXTENDED", "FORMATTED", "CODEGEN", "COST");
  return { kind: "explain", query: parser.query() };
}

const COMMANDS: Record<string, (parser: Parser) => Statement> = {
  CREATE: create,
  DROP: drop,
  DESCRIBE: describe,
  DESC: describe,
  SHOW: show,
  SET: set,
  RESET: (parser) => ({ kind: "reset", key: unquote(rawRest(parser)) || undefined }),
  CACHE: cache,
  UNCACHE: uncache,
  CLEAR: clearCache,
  EXPLAIN: explain,
};

export function statement(parser: Parser): Statement {
  const { at } = parser;
  const { key } = parser.peek();
  if (WRITES.has(key)) parser.refuse(key, WRITE_INSTEAD);
  if (OTHER_COMMANDS.has(key)) parser.refuse(key);
  if (["SELECT", "WITH", "VALUES", "TABLE", "FROM", "("].some((start) => parser.sees(start))) {
    return { kind: "query", query: parser.query(), at };
  }
  const command = parser.acceptOneOf(...Object.keys(COMMANDS)) ?? parser.fail("a query or a command");
  return { ...COMMANDS[command]!(parser), at };
}
