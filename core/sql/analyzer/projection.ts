// Lays a select list out as plan nodes: grouping, then HAVING, whole-frame functions, generators and the projection.

import { type Position, SqlError } from "../errors.js";
import {
  type Attribute,
  type Call,
  columnOf,
  type Expr,
  type Named,
  named,
  newAttribute,
  projectOf,
  type Relation,
} from "../plan.js";
import {
  containsExpr,
  exprKey,
  idsOf,
  isAggregate,
  isSubquery,
  isVolatile,
  mapChildren,
  referencesOf,
  replaceExprs,
  substitute,
} from "../traverse.js";
import type { DataType, Field } from "../types.js";
import { drawKeys, isSameDraw, seeded } from "./seeds.js";

export interface Generator {
  readonly call: Call;
  readonly generated: readonly Attribute[];
}

export interface Projection {
  readonly items: readonly Named[];
  readonly generators: readonly Generator[];
  readonly grouping?:
    | { readonly keys: readonly Expr[]; readonly sets?: readonly (readonly number[])[] | undefined }
    | undefined;
  readonly having?: Expr | undefined;
}

export const MISPLACED_GENERATOR =
  "A generator such as explode must be a whole item of the select list. Use it in a subquery or LATERAL VIEW.";

export const isGenerator = (expression: Expr): expression is Call =>
  expression.kind === "call" && expression.entry.kind === "generator";

/** Gives a generator's columns their names: the aliases where there are any, else its own. */
export function generatorOf(call: Call, aliases: readonly string[], at: Position | undefined): Generator {
  const element: DataType = call.type.kind === "array" ? call.type.element : call.type;
  const single = call.entry.column?.(call);
  const fields: readonly Field[] =
    single === undefined && element.kind === "struct" ? element.fields : [{ name: single ?? "col", type: element }];
  if (aliases.length > 0 && aliases.length !== fields.length) {
    throw new SqlError(`${call.name} makes ${fields.length} column(s), but ${aliases.length} name(s) were given.`, at);
  }
  return { call, generated: fields.map(({ name, type }, i) => newAttribute(aliases[i] ?? name, type)) };
}

export function filtered(plan: Relation, condition: Expr): Relation {
  return seeded({ kind: "filter", input: plan, condition, output: plan.output });
}

export function generate(input: Relation, { call, generated }: Generator, outer = false): Relation {
  return {
    kind: "generate",
    input,
    call,
    generated,
    outer: outer || call.entry.outer === true,
    output: [...input.output, ...generated],
  };
}

function mapProjection(projection: Projection, rewrite: (expression: Expr) => Expr): Projection {
  return {
    items: projection.items.map((item) => ({ ...item, expression: rewrite(item.expression) })),
    generators: projection.generators.map((generator) => ({
      ...generator,
      call: mapChildren(generator.call, rewrite) as Call,
    })),
    having: projection.having && rewrite(projection.having),
  };
}

function aggregate(input: Relation, projection: Projection, at: Position | undefined): [Relation, Projection] {
  const keys = new Map<string, Named>();
  const written = projection.grouping?.keys ?? [];
  const selected = written.filter(
    (key) => isVolatile(key) && projection.items.some((item) => isSameDraw(item.expression, key)),
  );
  const [idInKeys, idInList] = [drawKeys(selected), drawKeys(selected)];
  const positions = written.map((key) => {
    const id = idInKeys(key);
    if (!keys.has(id)) keys.set(id, named(key.kind === "column" ? key.attribute.name : "key", key));
    return [...keys.keys()].indexOf(id);
  });
  const keyFor = (expression: Expr): Expr | undefined => {
    const key = keys.get(idInList(expression));
    return key && columnOf(key.attribute);
  };
  const keyColumns = new Map(
    [...keys.values()].flatMap(({ expression }) =>
      expression.kind === "column" ? [[expression.attribute.id, keyFor(expression)!] as const] : [],
    ),
  );
  const aggregates = new Map<string, Named>();
  const inputIds = idsOf(input.output);

  const rewrite = (expression: Expr): Expr => {
    const grouped = replaceExprs(expression, (part) => {
      if (part.kind === "literal") return part;
      if (!isAggregate(part))
        return keyFor(part) ?? (isSubquery(part) ? substitute(mapChildren(part, rewrite), keyColumns) : undefined);
      const id = idInList(part);
      if (!aggregates.has(id))
        aggregates.set(
          id,
          named(
            part.kind === "call" ? part.name : "grouping",
            part.kind === "grouping" ? mapChildren(part, rewrite) : part,
          ),
        );
      return columnOf(aggregates.get(id)!.attribute);
    });
    const loose = referencesOf(grouped).find(({ id }) => inputIds.has(id));
    if (loose)
      throw new SqlError(
        `The column "${loose.name}" is neither grouped nor aggregated. Add it to GROUP BY, or wrap it in an aggregate such as first().`,
        at,
      );
    return grouped;
  };
  const rest = mapProjection(projection, rewrite);
  const sets = projection.grouping?.sets?.map((set) => [...new Set(set.map((index) => positions[index]!))]);
  const output = [...keys.values(), ...aggregates.values()].map((item) => item.attribute);
  return [
    { kind: "aggregate", input, keys: [...keys.values()], sets, aggregates: [...aggregates.values()], output },
    rest,
  ];
}

function annotate(input: Relation, projection: Projection): [Relation, Projection] {
  let plan = input;
  const columns = new Map<string, Expr>();
  const rewrite = (expression: Expr): Expr =>
    replaceExprs(expression, (part) => {
      if (part.kind !== "call" || part.entry.kind !== "frame") return undefined;
      const id = exprKey(part);
      if (!columns.has(id)) {
        const call = mapChildren(part, rewrite) as Call;
        const attribute = newAttribute(call.name, call.type);
        plan = { kind: "annotate", input: plan, call, attribute, output: [...plan.output, attribute] };
        columns.set(id, columnOf(attribute));
      }
      return columns.get(id);
    });
  const rest = mapProjection(projection, rewrite);
  return [plan, rest];
}

/** A random item that HAVING names is drawn once, ahead of the filter, so that the value shown is the one tested. */
function aggregateAndDraw(input: Relation, projection: Projection, at: Position | undefined): [Relation, Projection] {
  const { items, having } = projection;
  const tested = items.map(({ expression }) =>
    having && isVolatile(expression) && containsExpr(having, (part) => isSameDraw(part, expression))
      ? newAttribute("drawn", expression.type)
      : undefined,
  );
  if (!having || !tested.some(Boolean)) return aggregate(input, projection, at);
  const testsColumns = replaceExprs(having, (part) => {
    const attribute = tested[items.findIndex(({ expression }) => isSameDraw(part, expression))];
    return attribute && columnOf(attribute);
  });
  const [groups, rest] = aggregate(input, { ...projection, having: testsColumns }, at);
  const kept = groups.output.map((attribute) => ({ attribute, expression: columnOf(attribute) }));
  const drawn = rest.items.flatMap(({ expression }, i) => (tested[i] ? { attribute: tested[i], expression } : []));
  return [
    seeded(projectOf(groups, [...kept, ...drawn])),
    { ...rest, items: rest.items.map((item, i) => (tested[i] ? { ...item, expression: columnOf(tested[i]) } : item)) },
  ];
}

export function buildProjection(input: Relation, projection: Projection, at: Position | undefined): Relation {
  let [plan, rest] = [input, projection];
  const expressions = [
    ...projection.items.map((item) => item.expression),
    ...projection.generators.flatMap(({ call }) => call.args),
  ];
  if (expressions.some((expression) => containsExpr(expression, isGenerator))) {
    throw new SqlError(MISPLACED_GENERATOR, at);
  }
  if (
    projection.grouping ||
    projection.having ||
    expressions.some((expression) => containsExpr(expression, isAggregate))
  ) {
    [plan, rest] = aggregateAndDraw(plan, rest, at);
  }
  if (rest.having) plan = filtered(plan, rest.having);
  [plan, rest] = annotate(plan, rest);
  for (const generator of rest.generators) plan = seeded(generate(plan, generator));
  return seeded(projectOf(plan, rest.items));
}
