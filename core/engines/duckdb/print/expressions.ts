// Prints analysed expressions as DuckDB SQL.
import { castImplementation } from "../../../functions/cast.js";
import { orderKeySql } from "../../../functions/spark/support/ordering.js";
import { declaresGeometry, paramAt } from "../../../sql/analyzer/params.js";
import type { AggregateOptions, JsFunction, SqlContext } from "../../../sql/function.js";
import type { Call, Expr } from "../../../sql/plan.js";
import { containsExpr, identityOf, isCallOf, isConstant, isVolatile } from "../../../sql/traverse.js";
import { arrayOf, type DataType, isNested, isSpatial, sridOf, typeName, withSrid } from "../../../sql/types.js";
import { fieldSql, structSql, typeSql } from "../physical.js";
import type { Udfs } from "../udfs.js";
import { foldedCast, structuralCast, textThroughDecimal, withSridSql } from "./casts.js";
import { nameOf, ROW_NUMBER } from "./columns.js";
import { inheritingSrid, rowKernel, vectorKernel } from "./kernels.js";
import { literalSql } from "./literals.js";
import { formulaOnPoints, type PointPrinter } from "./points.js";
import { sortKeysSql, windowSql } from "./windows.js";

// Up to these lengths, repeating an argument's SQL costs less than binding it to a name.
const REPEATABLE_LENGTH = 160;
const REPEATABLE_CONSTANT_LENGTH = 4000;
const PLAIN_REFERENCE = /^\(*\w+(\)\."\w+")*$/;

const withoutRowSrids = (arg: Expr): Expr =>
  sridOf(arg.type) === "varies" ? ({ ...arg, type: withSrid(arg.type, 0) } as Expr) : arg;

function sridSql(value: string, type: DataType): string {
  if (sridOf(type) !== "varies") return String(sridOf(type) ?? 0);
  return type.kind === "array" ? sridSql(`list_any_value(${value})`, type.element) : fieldSql(value, type, 1);
}

export class ExpressionPrinter {
  /** SQL that stands for a whole expression: a subquery, or a column that holds its value. */
  readonly standIns = new Map<Expr, string>();
  readonly #lambdaValues = new Map<number, string>();
  #names = 0;

  constructor(
    private readonly udfs: Udfs,
    private readonly settings: ReadonlyMap<string, string>,
  ) {}

  freshName(): string {
    return `v${++this.#names}`;
  }

  readonly print = (expression: Expr): string => {
    const standIn = this.standIns.get(expression);
    if (standIn) return standIn;
    switch (expression.kind) {
      case "literal":
        return literalSql(expression.value, expression.type);
      case "column":
        return this.#lambdaValues.get(expression.attribute.id) ?? nameOf(expression.attribute);
      case "cast": {
        const { child, type, safe } = expression;
        if (
          type.kind === "double" &&
          child.kind === "cast" &&
          child.child.kind === "column" &&
          !this.standIns.has(child)
        ) {
          const text = this.print(child.child);
          const direct = textThroughDecimal(text, child.child.type, child.type);
          if (direct) return `coalesce(${direct}, ${this.#cast(this.print(child), child.type, type, safe)})`;
        }
        return (
          foldedCast(child, type, safe) ??
          this.#once([child], [this.print(child)], ([sql]) => this.#cast(sql!, child.type, type, safe))
        );
      }
      case "field":
        return this.#field(this.print(expression.child), expression.child.type, expression.index);
      case "lambda":
        return this.#lambda(expression.params.length, (...names) => this.#apply(expression, names));
      case "grouping":
        return `CAST(GROUPING(${expression.keys.map(this.print).join(", ")}) AS ${typeSql(expression.type)})`;
      case "call": {
        const formula = formulaOnPoints(expression, this.#points);
        return formula ? formula(this.#call(expression)) : this.#call(expression);
      }
      default:
        throw new Error("A subquery cannot stand here. Compute it as a column first.");
    }
  };

  readonly #points: PointPrinter = {
    print: this.print,
    shapeOf: (expression) => this.shapeOf(expression),
    isStored: (expression) => expression.kind === "column" || this.standIns.has(expression),
    bind: (sql, body) => this.#bind(sql, body),
  };

  /** SQL that sorts as Spark sorts the expression. */
  readonly sortKey = (key: Expr): string => {
    if (!isNested(key.type)) return this.print(key);
    return this.#once([key], [this.print(key)], ([sql]) =>
      orderKeySql(
        sql!,
        key.type,
        this.#context([key], [sql!], key.type, () => sql!),
      ),
    );
  };

  #field(sql: string, type: DataType, index: number): string {
    if (type.kind !== "array") return fieldSql(sql, type, index);
    return `list_transform(${sql}, ${this.#lambda(1, (item) => fieldSql(item!, type.element, index))})`;
  }

  #lambda(arity: number, body: (...params: string[]) => string): string {
    const params = Array.from({ length: arity }, () => this.freshName());
    return `lambda ${params.join(", ")}: ${body(...params)}`;
  }

  #apply(lambda: Expr, values: readonly string[]): string {
    if (lambda.kind !== "lambda") throw new Error("Expected a lambda, such as x -> x + 1.");
    for (const [i, param] of lambda.params.entries())
      this.#lambdaValues.set(param.id, PLAIN_REFERENCE.test(values[i]!) ? values[i]! : `(${values[i]})`);
    return this.print(lambda.body);
  }

  #bind(sql: string, body: (value: string) => string): string {
    return PLAIN_REFERENCE.test(sql)
      ? body(sql)
      : `list_transform([${sql}], ${this.#lambda(1, (value) => body(value!))})[1]`;
  }

  /** Runs a template over the arguments' SQL, so that a costly or random argument is evaluated once however often it is used. */
  #once(args: readonly Expr[], printed: readonly string[], template: (sql: string[]) => string): string {
    const costly: { mark: string; sql: string }[] = [];
    const allConstant = args.every(isConstant);
    const operands = args.map((arg, i) => {
      const sql = printed[i]!;
      if (arg.kind === "lambda" || !this.#isCostly(arg, sql, allConstant)) return sql;
      // No printed SQL holds a NUL, so the mark cannot be mistaken for a user's text.
      const mark = `\0${this.freshName()}\0`;
      costly.push({ mark, sql });
      return mark;
    });
    return costly.reduceRight((body, { mark, sql }) => {
      const pieces = body.split(mark);
      return pieces.length > 2 ? this.#bind(sql, (value) => pieces.join(value)) : pieces.join(sql);
    }, template(operands));
  }

  #isCostly(arg: Expr, sql: string, allConstant: boolean): boolean {
    if (PLAIN_REFERENCE.test(sql) || arg.kind === "literal") return false;
    // Among columns a constant stays in the open, where DuckDB folds it and can prepare it.
    if (!allConstant && isConstant(arg)) return sql.length > REPEATABLE_CONSTANT_LENGTH;
    if (isCallOf(arg, "ST_Point") && arg.args.every(({ kind }) => kind === "column")) return false;
    return (
      sql.length > REPEATABLE_LENGTH ||
      isVolatile(arg) ||
      containsExpr(arg, (part) => part.kind === "call" && (isSpatial(part.type) || !part.signature.sql))
    );
  }

  #cast(sql: string, from: DataType, to: DataType, safe: boolean): string {
    const fallback = (): string => {
      const { js, takesNull = false } = castImplementation(from, to, safe);
      if (!js) throw new Error(`Cannot cast ${typeName(from)} to ${typeName(to)}.`);
      return `${this.udfs.define(`cast ${safe}`, [from], to, rowKernel(js, to, takesNull))}(${sql})`;
    };
    const operand: Expr = { kind: "column", type: from, attribute: { id: 0, name: "", type: from } };
    const context = this.#context([operand], [sql], to, fallback);
    const cast =
      structuralCast(sql, from, to, safe, context) ??
      castImplementation(from, to, safe).sql?.([sql], context) ??
      fallback();
    return cast === sql ? sql : `(${cast})`;
  }

  /**
   * Templates work on plain geometries. Where SRIDs vary by row, they are taken off the arguments and the right one is
   * put on the result. `part` asks for the result's shape or SRID alone, so a chain of calls builds no struct.
   */
  #call(call: Call, part: "whole" | "shape" | "srid" = "whole"): string {
    const { args, signature, type } = call;
    const first = args.findIndex((arg) => sridOf(arg.type) !== undefined);
    if (part === "srid" && !signature.sridSql) return this.#sridOf(args[first]!);
    const plainArgs = args.map((arg, i) => (declaresGeometry(paramAt(signature, i)) ? withoutRowSrids(arg) : arg));
    const plainType = call.srid === "varies" ? withSrid(type, 0) : type;
    const isSplit = args.map((arg, i) => signature.sql !== undefined && plainArgs[i] !== arg && this.#splits(arg));

    const template = (operands: string[]): string => {
      const srid = (i: number): string => (isSplit[i] ? this.#sridOf(args[i]!) : sridSql(operands[i]!, args[i]!.type));
      const whole = (): string =>
        this.#javascript(
          call,
          operands.map((sql, i) => (isSplit[i] ? this.#attachSrid(sql, srid(i), args[i]!.type, context) : sql)),
        );
      const plain = operands.map((sql, i) =>
        isSplit[i] ? sql : this.#cast(sql, args[i]!.type, plainArgs[i]!.type, false),
      );
      const fallback = (): string => this.#cast(whole(), type, plainType, false);
      const context: SqlContext = { ...this.#context(plainArgs, plain, plainType, fallback, call), srid };
      if (part === "srid") return signature.sridSql!(plain, context);

      const needsJavascript = call.srid === "varies" && !signature.sridSql && (signature.srid ?? "first") !== "first";
      const shape = needsJavascript ? undefined : signature.sql?.(plain, context);
      if (shape === undefined) return part === "shape" ? fallback() : whole();
      if (call.srid !== "varies" || part === "shape") return shape;
      const resultSrid = signature.sridSql?.(plain, context) ?? srid(first);
      if (call.entry.kind !== "aggregate") return this.#attachSrid(shape, resultSrid, type, context);
      const firstSrid = context.aggregate("first", [resultSrid], { filter: `${operands[first]} IS NOT NULL` });
      return `CASE WHEN (${shape}) IS NOT NULL THEN ${structSql([shape, firstSrid], type)} END`;
    };
    const printed = args.map((arg, i) => (isSplit[i] ? this.#call(arg as Call, "shape") : this.print(arg)));
    // DuckDB allows no aggregate inside the lambda that binding needs.
    const isScalar = call.entry.kind !== "aggregate" && call.entry.kind !== "window";
    return `(${isScalar ? this.#once(args, printed, template) : template(printed)})`;
  }

  /** Whether an expression's shape and SRID can be computed apart, with nothing costly done twice. */
  #splits(expression: Expr): boolean {
    if (expression.kind !== "call" || expression.srid !== "varies" || this.standIns.has(expression)) return false;
    const { entry, signature, args } = expression;
    if (entry.kind || !signature.sql || !isSpatial(expression.type) || isVolatile(expression)) return false;
    if (signature.sridSql) return true;
    const first = args.find((arg) => sridOf(arg.type) !== undefined);
    return (
      (signature.srid ?? "first") === "first" && first !== undefined && (first.kind === "column" || this.#splits(first))
    );
  }

  #sridOf(expression: Expr): string {
    return this.#splits(expression)
      ? this.#call(expression as Call, "srid")
      : sridSql(this.print(expression), expression.type);
  }

  /** A geometry as plain GEOMETRY, whatever its SRID. */
  shapeOf(expression: Expr): string {
    if (this.#splits(expression)) return this.#call(expression as Call, "shape");
    return this.#cast(this.print(expression), expression.type, withoutRowSrids(expression).type, false);
  }

  #attachSrid(sql: string, srid: string, type: DataType, context: SqlContext): string {
    if (isSpatial(type)) return withSridSql(sql, srid, type, context);
    if (type.kind === "array") {
      return `list_transform(${sql}, ${this.#lambda(1, (item) => this.#attachSrid(item!, srid, type.element, context))})`;
    }
    if (type.kind !== "struct") return sql;
    return this.#bind(sql, (struct) => {
      const fields = type.fields.map((field, i) =>
        this.#attachSrid(fieldSql(struct, type, i), srid, field.type, context),
      );
      return `CASE WHEN ${struct} IS NOT NULL THEN ${structSql(fields, type)} END`;
    });
  }

  #javascript(call: Call, sql: readonly string[]): string {
    const { entry, signature, type } = call;
    const fn = signature.vectorized ?? signature.js;
    if (!fn) throw new Error(`${entry.name} does not take (${call.args.map((arg) => typeName(arg.type)).join(", ")}).`);
    const inherits = call.srid === "varies" && (signature.srid ?? "first") === "first";
    const kernel = signature.vectorized
      ? vectorKernel(fn, type, entry.name)
      : rowKernel(
          inherits ? inheritingSrid(fn) : fn,
          type,
          signature.takesNull ?? false,
          entry.hidden ? undefined : entry.name,
        );
    const types = call.args.map((arg) => (entry.kind === "aggregate" ? arrayOf(arg.type) : arg.type));
    const name = this.udfs.define(
      `signature ${identityOf(signature)} ${entry.name}`,
      types,
      type,
      kernel,
      entry.volatile,
    );
    if (entry.kind !== "aggregate") return `${name}(${sql.join(", ")})`;
    const filter = `${sql[0]} IS NOT NULL`;
    if (sql.length === 1) return `${name}(${this.#aggregate(call, "list", sql, { filter })})`;
    // One list of rows keeps the arguments in step under DISTINCT.
    const rows = this.#aggregate(
      call,
      "list",
      [`struct_pack(${sql.map((value, i) => `f${i} := ${value}`).join(", ")})`],
      { filter },
    );
    return `${name}(${sql.map((_, i) => `list_transform(${rows}, ${this.#lambda(1, (row) => `${row}.f${i}`)})`).join(", ")})`;
  }

  #aggregate(call: Call, name: string, args: readonly string[], options: AggregateOptions = {}): string {
    const filters = [call.filter && this.print(call.filter), options.filter].filter(Boolean);
    const orderBy =
      options.orderBy ?? (call.within && name === "list" ? sortKeysSql(call.within, this.sortKey) : undefined);
    const ignoresNulls =
      (options.ignoreNulls ?? call.ignoreNulls) && call.over && /^(lag|lead|(first|last|nth)_value)$/.test(name);
    return [
      `${name}(${call.distinct ? "DISTINCT " : ""}${args.join(", ")}${orderBy ? ` ORDER BY ${orderBy}` : ""}${ignoresNulls ? " IGNORE NULLS" : ""})`,
      filters.length > 0 && `FILTER (WHERE ${filters.map((filter) => `(${filter})`).join(" AND ")})`,
      call.over && windowSql(call.over, this.sortKey),
    ]
      .filter(Boolean)
      .join(" ");
  }

  #context(
    args: readonly Expr[],
    sql: readonly string[],
    type: DataType,
    fallback: () => string,
    call?: Call,
  ): SqlContext {
    return {
      args,
      type,
      call,
      settings: this.settings,
      typeSql,
      fallback,
      literal: literalSql,
      print: this.print,
      rowNumber: () => ROW_NUMBER,
      field: fieldSql,
      struct: structSql,
      cast: (value, from, to, safe = false) => this.#cast(value, from, to, safe),
      bind: (value, body) => this.#bind(value, body),
      lambda: (arity, body) => this.#lambda(arity, body),
      apply: (index, ...params) => this.#apply(args[index]!, params),
      aggregate: (name, values, options) => `(${this.#aggregate(call!, name, values, options)})`,
      srid: (index) => sridSql(sql[index]!, args[index]!.type),
      js: (key: string, fn: JsFunction, values, returns) => {
        const name = this.udfs.define(
          `js ${key}`,
          values.map(([, type]) => type),
          returns,
          rowKernel(fn, returns, false),
        );
        return `${name}(${values.map(([value]) => value).join(", ")})`;
      },
    };
  }
}
