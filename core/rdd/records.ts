// What an RDD holds: the plan of a frame, and which of its columns is the geometry.

import { type Planner, reference } from "../frame/plans/planner.js";
import type { Geometry } from "../geometry/types.js";
import type { Batch } from "../sql/batch.js";
import { type Attribute, columnOf, keep, named, projectOf, type Relation } from "../sql/plan.js";
import type { Expression } from "../sql/syntax.js";

export interface Records {
  readonly plan: Relation;
  readonly shapeIndex: number;
}

/** Records that are planned on first use. */
export interface RecordSource {
  readonly planner: Planner;
  records(): Promise<Records>;
}

export const shapeOf = ({ plan, shapeIndex }: Records): Attribute => plan.output[shapeIndex]!;
export const attributesOf = ({ plan, shapeIndex }: Records): Attribute[] =>
  plan.output.filter((_, i) => i !== shapeIndex);

/** The geometry first, and then these attributes. */
export function withAttributes(records: Records, attributes: readonly Attribute[]): Records {
  return { plan: projectOf(records.plan, [shapeOf(records), ...attributes].map(keep)), shapeIndex: 0 };
}

export function mapRecords(
  source: RecordSource,
  change: (records: Records) => Records | Promise<Records>,
): RecordSource {
  return { planner: source.planner, records: async () => change(await source.records()) };
}

export function filterShapes(source: RecordSource, condition: (shape: Expression) => Expression): RecordSource {
  return mapRecords(source, async (records) => ({
    ...records,
    plan: await source.planner.filter(records.plan, condition(reference(shapeOf(records)))),
  }));
}

export function mapShapes(source: RecordSource, change: (shape: Expression) => Expression): RecordSource {
  return mapRecords(source, async (records) => {
    const shape = shapeOf(records);
    const [plan, changed] = await source.planner.append(records.plan, change(reference(shape)));
    const items = records.plan.output.map((column) =>
      column === shape ? named(shape.name, columnOf(changed!)) : keep(column),
    );
    return { ...records, plan: projectOf(plan, items) };
  });
}

/** The geometries of a batch whose columns, from `offset` on, are those of `records`. Attributes become user data. */
export function readShapes(batch: Pick<Batch, "values">, records: Records, offset = 0): Geometry[] {
  const { plan, shapeIndex } = records;
  const attributes = plan.output.flatMap(({ name }, i) =>
    i === shapeIndex ? [] : [[name, batch.values(offset + i)] as const],
  );
  return (batch.values(offset + shapeIndex) as Geometry[]).map((shape, row) => {
    shape?.setUserData(Object.fromEntries(attributes.map(([name, values]) => [name, values[row]])));
    return shape;
  });
}
