// Works out, from the start of a table, its separator and how it quotes.

import { type Dialect, dialectOf } from "../csv/dialect.js";
import { type CsvRecord, CsvTokenizer } from "../csv/tokenizer.js";
import type { Options } from "../options.js";
import { WKT_START } from "./geometry-text.js";

const SEPARATORS = [",", ";", "\t", "|"];
const SAMPLE_RECORDS = 2000;

export const filled = ({ fields }: CsvRecord): string[] => fields.flatMap((field) => field?.trim() || []);

export function commonest(values: readonly number[]): { value: number; share: number } {
  const counts = new Map<number, number>();
  for (const value of values) counts.set(value, (counts.get(value) ?? 0) + 1);
  const [value, count] = [...counts].sort((a, b) => b[1] - a[1] || b[0] - a[0])[0] ?? [0, 0];
  return { value, share: count / (values.length || 1) };
}

/** Prefers the dialect that gives most records the same width, and that does not cut through quotes or brackets. */
function scoreOf(records: readonly CsvRecord[], strayQuote: boolean): number {
  const { value: width, share } = commonest(records.map(({ fields }) => fields.length));
  const cut = (field: string | null): boolean =>
    WKT_START.test(field ?? "") && field!.split("(").length !== field!.split(")").length;
  // A shape that was cut by the separator goes on in the next field, with a coordinate or a bracket.
  const cutsShapes = records.some(({ fields }) =>
    fields.some((field, i) => cut(field) && /^\s*(\(|[-\d.]+ [-\d.])/.test(fields[i + 1] ?? "")),
  );
  if (width < 2 || cutsShapes) return strayQuote ? 0.01 : 0.02;
  const leftovers =
    records.flatMap(({ fields }) => fields).filter((field) => /[;\t|]/.test(field ?? "")).length / records.length;
  return share * (strayQuote ? 0.6 : 1) * (1 - Math.min(leftovers, 1) / 4);
}

interface Trial {
  readonly dialect: Dialect;
  readonly records: CsvRecord[];
  readonly score: number;
  readonly fault?: unknown;
}

export function sniffDialect(
  sample: { text: string; whole: boolean },
  path: string,
  options: Options,
): { dialect: Dialect; records: CsvRecord[] } {
  // Excel takes a first line such as `sep=;` for the separator.
  const stated = /^"?sep=(.)"?\s*[\r\n]/i.exec(sample.text)?.[1];
  const given = options.text("sep", "delimiter") ?? stated;
  const escapes = sample.text.includes('\\"') ? ['"', "\\"] : ['"'];
  const skipped = Math.max(options.integer("skipRows", 0), stated ? 1 : 0);
  const dialects = (given ? [given] : SEPARATORS).flatMap((sep) =>
    escapes.map((escaper) =>
      dialectOf(options.or({ sep, escape: escaper, ignoreLeadingWhiteSpace: sample.text.includes(`${sep} "`) })),
    ),
  );
  const trials = dialects.map((dialect): Trial => {
    const tokenizer = new CsvTokenizer(dialect, path);
    try {
      const all = tokenizer.push(sample.text, sample.whole).slice(0, SAMPLE_RECORDS);
      const records = all.filter((record) => record.line > skipped && filled(record).length > 0);
      return { dialect, records, score: scoreOf(records, tokenizer.sawStrayQuote) };
    } catch (error) {
      // Reading a damaged file with the wrong separator would hide the damage, so the fault stays in the running.
      const records = new CsvTokenizer(dialect, path).push(sample.text, false);
      return { dialect, records, score: scoreOf(records, false) * 0.9, fault: error };
    }
  });
  const best = trials.reduce((winner, trial) => (trial.score > winner.score ? trial : winner));
  if (best.fault) throw best.fault;
  if (best.score > 0.02 || given) return best;
  // One column. No separator may cut it, as a comma would cut WKT.
  const dialect = { ...best.dialect, separator: "\x1f" };
  const records = new CsvTokenizer(dialect, path).push(sample.text, sample.whole);
  return { dialect, records: records.filter(({ line }) => line > skipped).slice(0, SAMPLE_RECORDS) };
}
