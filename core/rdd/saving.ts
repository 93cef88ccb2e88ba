import { reference, renamed, structOfPairs } from "../frame/plans/planner.js";
import { keep, projectOf } from "../sql/plan.js";
import type { Expression } from "../sql/syntax.js";
import { STRING } from "../sql/types.js";
import { attributesOf, type RecordSource, shapeOf } from "./records.js";

/** The CSV options of a tab-separated file. A value that holds a tab, a line break or a quote is quoted. */
export const TAB_SEPARATED = {
  sep: "\t",
  escape: '"',
  ignoreLeadingWhiteSpace: false,
  ignoreTrailingWhiteSpace: false,
};

export function saveAsText(
  { planner, records }: RecordSource,
  path: string,
  encode: (shape: Expression) => Expression,
): Promise<void> {
  const lines = planner.frame(async () => {
    const rows = await records();
    const texts = attributesOf(rows).map(
      (column): Expression => ({ kind: "cast", child: reference(column), type: STRING }),
    );
    const [plan, ...columns] = await planner.append(rows.plan, encode(reference(shapeOf(rows))), ...texts);
    return projectOf(plan, columns.map(keep));
  });
  return lines.write.format("csv").options(TAB_SEPARATED).save(path);
}

export function saveAsGeoJson({ planner, records }: RecordSource, path: string): Promise<void> {
  const features = planner.frame(async () => {
    const rows = await records();
    const shape = renamed(shapeOf(rows), "geometry");
    const attributes = attributesOf(rows).map((column) => [column.name, reference(column)] as const);
    if (attributes.length === 0) return projectOf(rows.plan, [shape]);
    const [plan, properties] = await planner.append(rows.plan, structOfPairs(attributes));
    return projectOf(plan, [shape, renamed(properties!, "properties")]);
  });
  return features.write.format("geojson").save(path);
}
