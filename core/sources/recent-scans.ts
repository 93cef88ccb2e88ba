import type { Table } from "../sql/plan.js";

const KEPT = 8;

/** Keeps the rows that were last fetched for a table in reach, since the queries that read them hold only SQL. */
export function recentScans(): (rows: Table) => Table {
  const recent: Table[] = [];
  return (rows) => {
    if (recent.push(rows) > KEPT) recent.shift();
    return rows;
  };
}
