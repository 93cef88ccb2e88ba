// What `Column.withField` and `Column.dropFields` call.
import type { ExprBuilder, FunctionEntry } from "../sql/function.js";
import { constantOf, type Expr, literalOf } from "../sql/plan.js";
import { STRING, type StructType, structOf } from "../sql/types.js";

type Member = readonly [name: string, value: Expr];
type Edit = (members: Member[], name: string, value: Expr) => Member[];

const isNamed = ([own]: Member, name: string): boolean => own.toLowerCase() === name.toLowerCase();

function structEditor(name: string, params: string, example: string, edit: Edit): FunctionEntry {
  const edited = ([child, field, value]: readonly Expr[]): Member[] => {
    const { fields } = child!.type as StructType;
    const members = fields.map(
      ({ name, type }, index): Member => [name, { kind: "field", child: child!, index, type }],
    );
    const result = edit(members, String(constantOf(field)), value!);
    if (result.length === 0) throw new Error("A struct must keep at least one field.");
    return result;
  };
  const expand = (args: readonly Expr[], build: ExprBuilder): Expr => {
    const struct = build.call(
      "named_struct",
      ...edited(args).flatMap(([key, value]) => [literalOf(key, STRING), value]),
    );
    return build.call("case", build.call("isnotnull", args[0]!), struct);
  };
  const returns = (args: readonly Expr[]): StructType =>
    structOf(edited(args).map(([name, { type }]) => ({ name, type })));
  return { name, hidden: true, help: "Edits a struct.", example, signatures: [{ params, returns, expand }] };
}

export const structFieldFunctions: readonly FunctionEntry[] = [
  structEditor(
    "with_field",
    "value struct, name string, field any",
    "with_field(struct(1 AS a), 'b', 2)",
    (members, name, value) =>
      members.some((member) => isNamed(member, name))
        ? members.map((member) => (isNamed(member, name) ? [name, value] : member))
        : [...members, [name, value]],
  ),
  structEditor("drop_field", "value struct, name string", "drop_field(struct(1 AS a, 2 AS b), 'b')", (members, name) =>
    members.filter((member) => !isNamed(member, name)),
  ),
];
