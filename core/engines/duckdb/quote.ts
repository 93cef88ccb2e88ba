// The only place where names and text enter DuckDB's SQL.

export function quoteName(name: string): string {
  if (name.includes("\0")) throw new Error(`The name ${JSON.stringify(name)} holds a NUL character. Rename it.`);
  return `"${name.replaceAll('"', '""')}"`;
}

/** The result never holds a NUL, which would end the statement early. */
export function quoteText(text: string): string {
  const parts = text.split("\0").map((part) => `'${part.replaceAll("'", "''")}'`);
  return parts.length === 1 ? parts[0]! : `concat_ws(chr(0), ${parts.join(", ")})`;
}
