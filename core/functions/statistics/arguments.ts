// Reads the arguments of a whole-frame call: columns row by row, and parameters that all rows share.
import type { Batch } from "../../sql/batch.js";
import type { FrameContext } from "../../sql/function.js";
import { type Call, constantOf, type Expr } from "../../sql/plan.js";
import { checkParameter, type Rule } from "./parameters.js";
import { SpaceBuilder, type Surface } from "./space.js";
import { SiteTree } from "./tree.js";

/** The parameters that follow a call's leading columns, in order. */
export class Parameters<Values extends Record<string, unknown>> {
  readonly #rules: [name: string, rule: Rule][];

  constructor(
    readonly caller: string,
    readonly firstIndex: number,
    rules: { readonly [Name in keyof Values]: Rule },
  ) {
    this.#rules = Object.entries(rules);
  }

  /** Rejects a bad literal while the query is analysed. */
  checkLiterals(args: readonly Expr[]): void {
    this.#rules.forEach(([name, rule], i) => {
      const value = constantOf(args[this.firstIndex + i]);
      if (value !== undefined) checkParameter(this.caller, name, rule, value);
    });
  }

  /** Passes each batch to `visit`. Returns the parameters, or undefined where there are no rows. */
  async read(
    rows: AsyncIterable<Batch>,
    call: Call,
    visit: (batch: Batch, values: Values) => void,
  ): Promise<Values | undefined> {
    const values: Record<string, unknown> = {};
    let anyRows = false;
    for await (const batch of rows) {
      if (batch.length === 0) continue;
      anyRows = true;
      this.#rules.forEach(([name, rule], i) => {
        const index = this.firstIndex + i;
        if (index >= call.args.length) return;
        const literal = constantOf(call.args[index]);
        const column = literal === undefined ? batch.values(index) : [literal];
        values[name] ??= column[0];
        checkParameter(this.caller, name, rule, values[name]);
        if (column.some((value) => value !== values[name])) {
          throw new Error(`${this.caller} needs one ${name} for the whole frame, but it differs between rows.`);
        }
      });
      visit(batch, values as Values);
    }
    return anyRows ? (values as Values) : undefined;
  }

  /** Reads a call whose first argument is a geometry, and indexes the geometries. */
  async readSites(
    rows: AsyncIterable<Batch>,
    call: Call,
    { rowCount }: FrameContext,
    surfaceOf: (values: Values) => Surface,
    visit?: (batch: Batch) => void,
  ): Promise<(Values & { tree: SiteTree; slots: Int32Array }) | undefined> {
    let builder: SpaceBuilder | undefined;
    const values = await this.read(rows, call, (batch, values) => {
      builder ??= new SpaceBuilder(rowCount, surfaceOf(values));
      for (const wkb of batch.wkb(0)) builder.add(wkb);
      visit?.(batch);
    });
    if (!values || !builder) return undefined;
    const tree = new SiteTree(builder.finish());
    return { ...values, tree, slots: tree.slotsByRow(rowCount) };
  }
}
