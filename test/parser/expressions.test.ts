import { describe, expect, test } from "vitest";
import { literalFor } from "#core/sql/literal";
import { parseExpression, parseSchema, parseStatement, parseType, splitName } from "#core/sql/parser/index";
import { typeName } from "#core/sql/types";
import { microsOf } from "#core/sql/values";

function shape(node) {
  if (node.kind === "literal") return typeof node.value === "string" ? `'${node.value}'` : String(node.value);
  if (node.kind === "name") return node.parts.join(".");
  if (node.kind === "extract") return `${shape(node.child)}[${shape(node.key)}]`;
  if (node.kind === "lambda") return `${node.params} -> ${shape(node.body)}`;
  return node.kind === "call" ? `${node.name}(${node.args.map(shape).join(", ")})` : `<${node.kind}>`;
}

test.each([
  ["a + b * -c % 5", "+(a, %(*(b, negative(c)), 5))"],
  ["a - 1 - -2", "-(-(a, 1), -2)"],
  ["a | b ^ c & d || e", "|(a, ^(b, &(c, concat(d, e))))"],
  ["NOT a = 1 OR b AND c <> 2", "or(not(=(a, 1)), and(b, not(=(c, 2))))"],
  ["a AND b AND c AND d", "and(and(a, b), and(c, d))"],
  ["a NOT BETWEEN 1 AND 2 AND b", "and(not(and(>=(a, 1), <=(a, 2))), b)"],
  ["a = b IS NOT NULL", "isnotnull(=(a, b))"],
  ["a IS DISTINCT FROM b", "not(<=>(a, b))"],
  ["a IS NOT TRUE", "not(<=>(a, true))"],
  ["a NOT LIKE ALL ('x', 'y')", "and(not(like(a, 'x')), not(like(a, 'y')))"],
  ["a LIKE 'x!%' ESCAPE '!'", "like(a, 'x!%', '!')"],
  ["CASE a WHEN 1 THEN 2 ELSE 3 END", "case(=(a, 1), 2, 3)"],
  ["t.a[0].b", "t.a[0]['b']"],
  ["(a, b) IN ((1, 2))", "in(struct(a, b), struct(1, 2))"],
  ["((SELECT 1) + 1)", "+(<subquery>, 1)"],
  ["((SELECT 1) UNION (SELECT 2))", "<subquery>"],
  ["exists(a, (x, i) -> x > i)", "exists(a, x,i -> >(x, i))"],
  ["trim(LEADING '0' FROM a)", "ltrim('0', a)"],
  ["position('n' IN a)", "locate('n', a)"],
  ["overlay(a PLACING '_' FROM 2 FOR 1)", "overlay(a, '_', 2, 1)"],
  ["dateadd(day, 1, t)", "timestampadd('DAY', 1, t)"],
  ["datediff(day, t)", "datediff(day, t)"],
  ["from + to + interval", "+(+(from, to), interval)"],
  ["größe + 1st", "+(größe, 1st)"],
  ["'it''s' \"\\u00e9\\n\\d\\%\" r'\\d'", "'itsé\nd\\%\\d'"],
])("%s", (text, expected) => expect(shape(parseExpression(text))).toBe(expected));

describe("literals", () => {
  test.each([
    ["-2147483648", "int", "-2147483648"],
    ["2147483648", "bigint", "2147483648"],
    ["9223372036854775808", "decimal(19,0)", "9223372036854775808"],
    ["0.001", "decimal(3,3)", "0.001"],
    ["1.5e2BD", "decimal(3,0)", "150"],
    ["1e2", "double", "100"],
    ["-128y", "tinyint", "-128"],
    ["0.5F", "float", "0.5"],
    ["X'1ff'", "binary", "1,255"],
  ])("%s is %s", (text, type, value) => {
    const literal = parseExpression(text);
    expect([typeName(literal.type), String(literal.value)]).toEqual([type, value]);
  });

  test.each([
    ["INTERVAL 1 YEAR 2 MONTHS", "interval year to month", 14, 0n],
    ["INTERVAL -'1-2' YEAR TO MONTH", "interval year to month", -14, 0n],
    ["INTERVAL '2 weeks'", "interval day", 0, 1_209_600_000_000n],
    ["INTERVAL '-1 00:00:01.5' DAY TO SECOND", "interval day to second", 0, -86_401_500_000n],
    ["INTERVAL 1 MINUTE -5 MILLISECONDS", "interval minute to second", 0, 59_995_000n],
  ])("%s", (text, type, months, micros) => {
    const literal = parseExpression(text);
    expect([typeName(literal.type), literal.value]).toEqual([type, { months, days: 0, micros }]);
  });

  test("a timestamp keeps its microseconds and honours its zone", () => {
    expect(microsOf(parseExpression("TIMESTAMP '1970-01-01 02:00:00.000123+02:00'").value)).toBe(123n);
  });

  test("JavaScript values take the narrowest fitting type", () => {
    const values = [1, 2 ** 31, 1.5, -0, 1e300, 1n, 2n ** 64n, null, new Date(0), new Uint8Array(1)];
    expect(values.map((value) => typeName(literalFor(value).type)).join(" ")).toBe(
      "int bigint double double double bigint decimal(20,0) void timestamp binary",
    );
    expect(shape(literalFor({ a: [1], b: new Map([["k", 2]]) }))).toBe("named_struct('a', array(1), 'b', map('k', 2))");
  });

  test("values that SQL has no form for are refused", () => {
    const loop = [];
    loop.push(loop);
    expect(() => literalFor(loop)).toThrow("holds itself");
    expect(() => literalFor(Promise.resolve(1))).toThrow("Await it first");
    expect(() => literalFor(new Date(Number.NaN))).toThrow("invalid Date");
  });
});

test("parameters are values, never SQL", () => {
  const hostile = "'; DROP VIEW v; --";
  expect(parseStatement("SELECT :a, ':a'", { a: hostile }).query.items.map((item) => item.value)).toEqual([
    hostile,
    ":a",
  ]);
  expect(parseStatement("SELECT ?, ?", [1, null]).query.items.map((item) => item.value)).toEqual([1, null]);
  expect(parseStatement("TABLE IDENTIFIER(:t)", { t: "a.`b.c`" }).query.parts).toEqual(["a", "b.c"]);
  expect(() => parseStatement("SELECT :toString", {})).toThrow(":toString has no value");
  expect(() => parseStatement("SELECT ?, ?", [1])).toThrow("? number 2 has no value");
});

test("types and schemas", () => {
  expect(typeName(parseType("MAP<varchar(3), array<STRUCT<`a b`: dec(4,1) NOT NULL, g geometry>>>"))).toBe(
    "map<string,array<struct<a b:decimal(4,1),g:geometry>>>",
  );
  expect(parseSchema("a long, b INTERVAL day TO second")).toEqual(
    parseSchema("struct<a:bigint,b:interval day to second>"),
  );
  expect(splitName("a b.`c.``d`")).toEqual(["a b", "c.`d"]);
});
