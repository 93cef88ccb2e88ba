// Carries out read and write requests: on the cluster where there is one, and else on the embedded engine.
import type { RunOptions } from "../engines/engine.js";
import { SourceError } from "../sources/errors.js";
import { sourceFor } from "../sources/formats.js";
import { Options } from "../sources/options.js";
import { indexOfField } from "../sources/rows.js";
import type { Context, ReadRequest, SourceTable, WriteRequest } from "../sources/source.js";
import { absolutePath } from "../sources/storage/paths.js";
import { withSplitColumn } from "../sources/write/split.js";
import { canCast } from "../sql/coercion.js";
import { columnOf, type Expr, literalOf, type Named, named, projectOf, type Relation, scanOf } from "../sql/plan.js";
import { type Field, sameType, sridOf, typeName, withSrid } from "../sql/types.js";
import type { Session } from "./session/session.js";

export function contextOf(session: Session, options: Readonly<Record<string, string>>, run: RunOptions): Context {
  const given = new Options(options);
  // Ignoring it would shift every time without a word.
  if (!/^(UTC|GMT|Z|Etc\/UTC|\+00:?00)$/i.test(given.text("timeZone") ?? "UTC")) {
    throw new SourceError("The option timeZone must be UTC. Convert with to_utc_timestamp or from_utc_timestamp.");
  }
  return { engine: session.shared.embedded, run, options: given };
}

/** The column of `input` that `field` names, as its type. A missing one is NULL, and a geometry keeps its SRID. */
export function conformed(input: Relation, { name, type: wanted }: Field): Named {
  const attribute = input.output[indexOfField(input.output, name)];
  if (!attribute) return named(name, literalOf(null, wanted));
  const type = withSrid(wanted, sridOf(attribute.type) ?? 0);
  const child: Expr = columnOf(attribute);
  if (sameType(type, attribute.type)) return named(name, child);
  if (!canCast(attribute.type, type))
    throw new SourceError(
      `The column ${name} is ${typeName(attribute.type)}, and cannot be read as ${typeName(type)}.`,
    );
  return named(name, { kind: "cast", child, type, implicit: false, safe: false });
}

function planOf(table: SourceTable, schema: readonly Field[] | undefined): Relation {
  const scan = scanOf(table);
  if (!schema) return scan;
  const partitions = table.fields.filter(
    ({ name }) => table.partitionBy?.includes(name) && indexOfField(schema, name) < 0,
  );
  return projectOf(
    scan,
    [...schema, ...partitions].map((field) => conformed(scan, field)),
  );
}

export async function loadSource(session: Session, request: ReadRequest, run: RunOptions): Promise<Relation> {
  const remote = await session.engine.storage?.read(request, run);
  if (remote) return remote;
  const context = contextOf(session, request.options, run);
  const path = context.options.text("path");
  const paths = (request.paths.length === 0 && path ? [path] : request.paths).map(absolutePath);
  const table = await sourceFor(request.format).read({ ...context, paths, schema: request.schema });
  return session.shared.fromEmbedded(planOf(table, request.schema), run);
}

export async function saveToSource(
  session: Session,
  plan: Relation,
  request: WriteRequest,
  run: RunOptions,
): Promise<void> {
  if (session.engine.storage) return session.engine.storage.write(plan, request, run);
  const { write } = sourceFor(request.format);
  if (!write) throw new SourceError(`The format ${request.format} can be read but not written.`);
  const fields = plan.output.map(({ name, type }) => ({ name, type }));
  const names = fields.map(({ name }) => name.toLowerCase());
  const repeated = fields.find((_, i) => names.indexOf(names[i]!) < i);
  if (repeated) throw new SourceError(`Cannot save two columns named ${repeated.name}. Rename or drop one.`);
  if (names.length === 0 || names.includes(""))
    throw new SourceError("Cannot save a frame without columns, or a column without a name.");
  const context = contextOf(session, request.options, run);
  const split = withSplitColumn(plan);
  await context.engine.withSql(split ?? plan, run, (sql) =>
    write({ fields, sql, split: split !== undefined }, request, context),
  );
}
