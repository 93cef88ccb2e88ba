import type { Table as ArrowTable } from "apache-arrow";
import type * as GeoJSON from "geojson";
import type { RunOptions } from "../engines/engine.js";
import { transfer } from "../engines/transfer.js";
import { SourceError } from "../sources/errors.js";
import { isArrowTable, isGeoJson, localColumns } from "../sources/local/rows.js";
import { columnOf, named, projectOf, type Relation, scanOf, type Table } from "../sql/plan.js";
import type { Field } from "../sql/types.js";
import { toFields } from "./columns/schema.js";
import { DataFrame } from "./dataframe.js";
import { conformed } from "./load.js";
import type { SchemaInput } from "./reader.js";
import type { Session } from "./session/session.js";
import { isFrame, stateOf } from "./state.js";

/** Rows as objects, arrays or single values; GeoJSON; an Arrow table; or a frame of another context, to copy. */
export type FrameData = Iterable<unknown> | GeoJSON.GeoJSON | ArrowTable | DataFrame;

/** Column names alone, or names with types. */
export type FrameSchema = SchemaInput | readonly string[];

const isNames = (schema: FrameSchema | undefined): schema is readonly string[] => Array.isArray(schema);

/** Applies a schema to data that came with its own: names by position, and types by name. */
function reshaped(table: Table, names: readonly string[] | undefined, fields: readonly Field[] | undefined): Relation {
  const scan = scanOf(table);
  if (names && names.length !== scan.output.length)
    throw new SourceError(`The data has ${scan.output.length} columns, but ${names.length} names were given.`);
  if (names)
    return projectOf(
      scan,
      scan.output.map((attribute, i) => named(names[i]!, columnOf(attribute))),
    );
  return fields
    ? projectOf(
        scan,
        fields.map((field) => conformed(scan, field)),
      )
    : scan;
}

export function createFrame(session: Session, data: FrameData, schema?: FrameSchema): DataFrame {
  const names = isNames(schema) ? schema : undefined;
  const fields = schema === undefined || isNames(schema) ? undefined : toFields(schema);
  const frameOf = (make: (run: RunOptions) => Promise<Relation>): DataFrame =>
    new DataFrame(session, session.defer(make));
  if (isFrame(data)) {
    const from = stateOf(data);
    return frameOf(async (run) => {
      const { settings } = from.session.runOptions();
      return reshaped(
        await transfer(await from.plan(), from.session.engine, session.engine, { ...run, settings }),
        names,
        fields,
      );
    });
  }
  if (isArrowTable(data)) {
    return frameOf(async (run) => {
      const { fields: own, chunks } = (await import("../sources/arrow/from-arrow.js")).fromArrow(data);
      return reshaped(await session.engine.upload(own, chunks, run), names, fields);
    });
  }
  if (isGeoJson(data)) {
    // Taking the text now means that later changes to the object do not reach the frame.
    const text = JSON.stringify(data, (_, value) => (typeof value === "bigint" ? Number(value) : value));
    return frameOf(async (run) => {
      const { fields: own, chunks } = await (await import("../sources/open/features.js")).featuresOfText(text);
      return reshaped(await session.engine.upload(own, chunks, run), names, fields);
    });
  }
  const local = localColumns(data as Iterable<unknown>, names, fields);
  return frameOf(async (run) => scanOf(await session.engine.upload(local.fields, [local.columns], run)));
}
