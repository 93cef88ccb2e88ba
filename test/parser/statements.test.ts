import { existsSync, readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { SqlError } from "#core/sql/errors";
import { parseStatement } from "#core/sql/parser/index";
import { MAX_NESTING } from "#core/sql/parser/limits";
import { fuzzing } from "../support/fuzz.js";

const queryOf = (text) => parseStatement(text).query;

describe("queries", () => {
  test("INTERSECT binds more tightly than UNION and EXCEPT", () => {
    expect(queryOf("TABLE a UNION TABLE b INTERSECT ALL TABLE c MINUS TABLE d")).toMatchObject({
      operator: "except",
      left: { operator: "union", all: false, right: { operator: "intersect", all: true } },
    });
  });

  test("joins run from left to right, commas included", () => {
    expect(queryOf("SELECT * FROM a, b LEFT ANTI JOIN (c NATURAL FULL OUTER JOIN d) USING (k)").from).toMatchObject({
      type: "anti",
      using: ["k"],
      left: { type: "inner" },
      right: { type: "full", using: "natural" },
    });
  });

  test.each([
    ["ROLLUP (a, (b, c))", [[0, 1, 2], [0], []]],
    ["a, b WITH CUBE", [[0, 1], [0], [1], []]],
    ["a, GROUPING SETS ((b), ())", [[0, 1], [0]]],
    ["a, b GROUPING SETS (a, (a, b))", [[2], [3, 4]]],
  ])("GROUP BY %s", (clause, sets) => expect(queryOf(`SELECT 1 GROUP BY ${clause}`).groupBy.sets).toEqual(sets));

  test("hints are read after SELECT, and are comments elsewhere", () => {
    const { hints } = queryOf("SELECT /*+ BROADCAST(a), REPARTITION(2) */ * FROM a /*+ any text! */");
    expect(hints.map(({ name, args }) => [name, args.length])).toEqual([
      ["BROADCAST", 1],
      ["REPARTITION", 1],
    ]);
  });
});

test.each([
  ["SET a.b = it's; ", { kind: "set", key: "a.b", value: "it's" }],
  ["CREATE GLOBAL TEMP VIEW v (a) AS VALUES (1)", { kind: "createView", global: true, columns: ["a"] }],
  ["CREATE TEMP VIEW v USING csv OPTIONS (path 'p', header true)", { options: { path: "p", header: "true" } }],
  ["DROP VIEW IF EXISTS global_temp.v", { kind: "drop", ifExists: true, parts: ["global_temp", "v"] }],
  ["DESC query", { kind: "describe", query: { parts: ["query"] } }],
  ["SHOW FUNCTIONS LIKE 'st_*'", { object: "functions", pattern: "st_*" }],
  ["CACHE LAZY TABLE v SELECT 1", { kind: "cache", lazy: true, query: { kind: "select" } }],
])("%s", (text, expected) => expect(parseStatement(text)).toMatchObject(expected));

test.each([
  ["SELEC 1", 1, 1, 'Did you mean "SELECT"?'],
  ["SELECT a\nFORM t", 2, 6, 'Did you mean "FROM"?'],
  ["SELECT * FROM t WHER a = 1", 1, 22, 'Did you mean "WHERE"?'],
  ["SELECT a,\n  FROM t", 2, 3, "expected an expression"],
  ["SELECT 'open", 1, 8, "no closing '"],
  ["SELECT ‘a’", 1, 8, "straight quote"],
  ["SELECT CAST(a AS TEXT)", 1, 18, 'Did you mean "STRING"?'],
  ["SELECT DATE '2023-02-30'", 1, 8, "not a valid date"],
  ["SELECT 128Y", 1, 8, "out of range"],
  ["SELECT INTERVAL 1 MONTH 1 DAY", 1, 8, "cannot mix"],
  ["SELECT 1; SELECT 2", 1, 11, "one statement"],
  ["SELECT a::int", 1, 9, ":: cast is not supported"],
  ["SELECT * EXCEPT (a) FROM t", 1, 10, "* EXCEPT is not supported"],
  ["SELECT a FROM t QUALIFY a", 1, 17, "QUALIFY is not supported"],
  ["WITH RECURSIVE t AS (SELECT 1) TABLE t", 1, 6, "WITH RECURSIVE is not supported"],
  ["INSERT INTO t VALUES (1)", 1, 1, "INSERT is not supported"],
])("%j fails at %i:%i", (text, line, column, cause) => {
  expect(() => parseStatement(text)).toThrow(
    expect.objectContaining({ line, column, message: expect.stringContaining(cause) }),
  );
});

describe("limits", () => {
  const wrapped = (before, core, after, times) => before.repeat(times) + core + after.repeat(times);

  test.each([
    ["parentheses", (n) => `SELECT ${wrapped("(", "1", ")", n)}`],
    ["calls", (n) => `SELECT ${wrapped("f(", "1", ")", n)}`],
    ["NOT", (n) => `SELECT ${"NOT ".repeat(n)}a`],
    ["CASE", (n) => `SELECT ${wrapped("CASE WHEN a THEN ", "1", " END", n)}`],
    ["a sum", (n) => `SELECT a${" + a".repeat(n)}`],
    ["subscripts", (n) => `SELECT a${"[0]".repeat(n)}`],
    ["joins", (n) => `SELECT * FROM t${" JOIN t".repeat(n)}`],
    ["subqueries", (n) => wrapped("SELECT * FROM (", "SELECT 1", ")", n >> 1)],
    ["types", (n) => `SELECT CAST(a AS ${wrapped("array<", "int", ">", n)})`],
  ])("%s may nest up to the limit and no further", (_, make) => {
    expect(parseStatement(make(MAX_NESTING - 10)).kind).toBe("query");
    for (const depth of [MAX_NESTING + 2, 20_000]) expect(() => parseStatement(make(depth))).toThrow("levels deep");
  });

  test("chains in parentheses add up", () => {
    expect(() => parseStatement(`SELECT ${wrapped("(", "a", `${" + a".repeat(100)})`, 3)}`)).toThrow("levels deep");
  });

  test("long chains of AND, OR and UNION are balanced, in order", () => {
    const numbers = Array.from({ length: 5000 }, (_, i) => i);
    const leaves = (node) => (node.left ? [...leaves(node.left), ...leaves(node.right)] : [node.items[0].value]);
    expect(leaves(queryOf(numbers.map((n) => `SELECT ${n}`).join(" UNION ALL ")))).toEqual(numbers);
    expect(queryOf(`SELECT ${numbers.map((n) => `a = ${n}`).join(" OR ")}`).items[0].name).toBe("or");
  });

  test("a short text that stands for a huge query is refused", () => {
    expect(() => parseStatement(`SELECT ${wrapped("(", "a", " BETWEEN 1 AND 2)", 60)}`)).toThrow("parts");
    expect(() => parseStatement(`SELECT 1 GROUP BY CUBE (${"a, ".repeat(40)}a)`)).toThrow("grouping sets");
  });
});

test("mutated SQL parses or fails with a position", () => {
  const seeds = [
    "WITH c ( a ) AS ( VALUES ( 1 ) , ( 2.5e3 ) ) SELECT /*+ COALESCE ( 1 ) */ DISTINCT a , count ( * ) FILTER ( WHERE a IN ( SELECT 1 ) ) AS n FROM c t LEFT JOIN u USING ( a ) GROUP BY ROLLUP ( a ) HAVING n > :n ORDER BY 1 DESC NULLS FIRST LIMIT 3",
    "SELECT sum ( x ) OVER ( PARTITION BY `k` ORDER BY d ROWS BETWEEN 1 PRECEDING AND CURRENT ROW ) , CASE x WHEN 1 THEN 'a' END , CAST ( m [ 'k' ] . f AS map < string , decimal ( 4 , 1 ) > ) FROM t TABLESAMPLE ( 5 PERCENT )",
    "SELECT DATE '2024-01-31' + INTERVAL '1 2:3' DAY TO MINUTE , transform ( a , ( x , i ) -> - x ) , trim ( BOTH 'x' FROM s ) , X 'ff' FROM t LATERAL VIEW OUTER explode ( a ) e AS v PIVOT ( max ( v ) FOR k IN ( 1 AS one ) )",
    "CREATE OR REPLACE TEMP VIEW v ( a int ) USING csv OPTIONS ( path 'p' ) ;",
  ].map((text) => text.split(" "));
  const piece = fc.oneof(
    fc.constantFrom(...seeds.flat(), "", "'", "/*", "1e999", "constructor"),
    fc.string({ unit: "binary", maxLength: 3 }),
  );
  const edits = fc.array(fc.tuple(fc.nat(), fc.nat(3), piece), { minLength: 1, maxLength: 3 });
  const outcomes = { parsed: 0, refused: 0 };
  const property = fc.property(fc.constantFrom(...seeds), edits, (seed, changes) => {
    const tokens = [...seed];
    for (const [at, removed, added] of changes) tokens.splice(at % (tokens.length + 1), removed, added);
    try {
      parseStatement(tokens.join(" "), { n: 1 });
      outcomes.parsed++;
    } catch (error) {
      if (!(error instanceof SqlError && error.line >= 1 && error.column >= 1)) throw error;
      outcomes.refused++;
    }
  });
  fc.assert(property, fuzzing(5000));
  expect(Math.min(outcomes.parsed, outcomes.refused)).toBeGreaterThan(50);
});

const RECORDED = join("..", "shared", "conformance");

test.skipIf(!existsSync(RECORDED))("every recorded statement that Spark accepts parses", () => {
  const files = readdirSync(RECORDED).filter((name) => name.endsWith(".jsonl"));
  const cases = files.flatMap((name) =>
    readFileSync(join(RECORDED, name), "utf8")
      .trim()
      .split("\n")
      .map((line) => JSON.parse(line)),
  );
  expect(cases.length).toBeGreaterThan(0);
  for (const { sql, setup = [], error } of cases)
    for (const text of error ? setup : [...setup, sql]) parseStatement(text);
});
