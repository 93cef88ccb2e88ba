// Where a string given to one of `functions` is text, as in PySpark. Everywhere else it names a column.

const TEXT_POSITIONS: readonly (readonly [positions: readonly number[], names: string])[] = [
  [
    [0],
    "concat_ws date_trunc format_string locate schema_of_json schema_of_csv raise_error extract date_part datepart",
  ],
  [[0], "timestampadd timestampdiff"],
  [
    [1],
    "array_append array_contains array_position array_prepend array_remove assert_true date_format decode element_at",
  ],
  [[1], "encode from_csv from_json from_unixtime from_utc_timestamp get_json_object instr map_contains_key next_day"],
  [[1], "regexp_extract split substring_index to_date to_timestamp to_utc_timestamp trunc unix_timestamp"],
  [[1, 2], "array_join regexp_replace translate"],
  [[1, 2, 3], "window"],
  [[2], "array_insert lag lead lpad rpad"],
];
const byName = new Map(
  TEXT_POSITIONS.flatMap(([positions, names]) => names.split(" ").map((name) => [name, positions] as const)),
);

export function takesText(name: string, position: number): boolean {
  return name === "json_tuple" ? position > 0 : (byName.get(name)?.includes(position) ?? false);
}

/** The position of the flag that means IGNORE NULLS, for the functions that have one. */
export const IGNORE_NULLS_POSITIONS: ReadonlyMap<string, number> = new Map([
  ["first", 1],
  ["last", 1],
  ["first_value", 1],
  ["last_value", 1],
  ["any_value", 1],
  ["nth_value", 2],
]);

/** These also take their columns in one array, after any text. */
export const TAKE_LISTS: ReadonlySet<string> = new Set([
  "array",
  "struct",
  "map_concat",
  "coalesce",
  "concat",
  "concat_ws",
  "hash",
  "xxhash64",
  "greatest",
  "least",
]);
