import type { Case } from "./support.js";

/** Where the docs promise another answer than Spark's, and the functions that Spark was not asked about. */
export const differences: Case[] = [
  ["DATE '2024-03-01' - '2024-01-01'", "interval day", "INTERVAL '60' DAY"],
  ["array(1) = array(1.0)", "boolean", "true"],
  ["struct(1, 'a') = named_struct('x', 1, 'y', 'a')", "boolean", "true"],
  ["array_append(array(1), 2.5)", "array<decimal(11,1)>", "[1.0, 2.5]"],
  ["format_string('%.2f', 1.005)", "string", "1.01"],
  ["to_char(0, '99')", "string", " 0"],
  ["CAST('epoch' AS DATE)", "date", null],
  ["try_to_timestamp('3/2/2024', 'dd/MM/yyyy')", "timestamp", null],
  ["from_json('{}', '{\"type\": \"struct\"}')", /Give the schema as DDL/],
  ["window(TIMESTAMP '2024-06-01 14:37:00', '10 minutes', '5 minutes')", /Sliding time windows are not supported/],
  ["window_time(window(TIMESTAMP '2024-06-01 14:37:00', '1 hour'))", "timestamp", "2024-06-01 14:59:59.999999"],
  ["array(character_length('é😀'), int(rlike('a1', '[0-9]')))", "array<int>", "[2, 1]"],
  ["greatest(struct(1, NULL), struct(1, 2), NULL).col2", "int", "2"],
  ["array_sort(array(array(1), NULL, array(NULL), array()))", "array<array<int>>", "[[], [null], [1], null]"],
  ["sequence(1L, 10000000000L)", /at most 100000000 elements/],
  ["json_array_length(repeat('[', 2000))", /nested more than 1000 deep/],
  ["'a' RLIKE repeat('(', 300)", /nested more than 200 deep/],
];
