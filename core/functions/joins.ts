// The functions that steer a join. The engine's join planner gives them their meaning.
import type { ExprBuilder, FunctionEntry } from "../sql/function.js";
import { parseExpression } from "../sql/parser/index.js";
import { constantOf, type Expr, literalOf } from "../sql/plan.js";
import type { Expression } from "../sql/syntax.js";
import { BOOLEAN } from "../sql/types.js";

function barrier([text, ...pairs]: readonly Expr[], build: ExprBuilder): Expr {
  const sql = constantOf(text);
  const names = pairs.filter((_, i) => i % 2 === 0).map(constantOf);
  if (typeof sql !== "string" || pairs.length % 2 !== 0 || names.some((name) => typeof name !== "string")) {
    throw new Error(
      "barrier takes a condition as constant text, then a constant name and a value for each of its variables.",
    );
  }
  const convert = (expression: Expression): Expr => {
    if (expression.kind === "literal") return literalOf(expression.value, expression.type);
    if (expression.kind === "call") return build.call(expression.name, ...expression.args.map(convert));
    const index = expression.kind === "name" ? names.indexOf(expression.parts.join(".")) : -1;
    if (index < 0)
      throw new Error(
        `The condition "${sql}" may use only constants, functions and its variables: ${names.join(", ")}.`,
      );
    return pairs[index * 2 + 1]!;
  };
  return build.call("unmovable", convert(parseExpression(sql)));
}

export const joinFunctions: readonly FunctionEntry[] = [
  {
    name: "ST_KNN",
    help: "As a join condition, pairs each query geometry with its k nearest objects, on the plane or on the sphere.",
    example: "SELECT a.id, b.id FROM range(3) a JOIN range(9) b ON ST_KNN(ST_Point(a.id, 0), ST_Point(b.id, 1), 2)",
    signatures: [
      {
        params: "query geometry, object geometry, k int, useSphere boolean = false",
        returns: ([, , k, useSphere]) => {
          if (!((constantOf(k) as number) >= 1)) throw new Error("ST_KNN needs a constant k of at least 1.");
          if (typeof constantOf(useSphere) !== "boolean")
            throw new Error("The last argument of ST_KNN must be true or false.");
          return BOOLEAN;
        },
        sql: () => {
          throw new Error(
            "ST_KNN works only as a condition of a join, ANDed with any others, with one geometry from each side. " +
              "For the nearest rows to one geometry, use ORDER BY ST_Distance(…) LIMIT k.",
          );
        },
      },
    ],
  },
  {
    name: "barrier",
    help: "Tests a condition where it is written, so that it filters a KNN join's result and not its input.",
    example: "barrier('rating > 4', 'rating', 4.5)",
    signatures: [{ params: "condition string, ...variables any", returns: "boolean", expand: barrier }],
  },
  {
    name: "unmovable",
    help: "Its argument. Being volatile keeps the optimiser from moving it.",
    example: "unmovable(true)",
    hidden: true,
    volatile: true,
    signatures: [{ params: "condition boolean", returns: "boolean", sql: ([condition]) => condition }],
  },
];
