import type { FunctionEntry } from "../../sql/function.js";

export const vizFunctions: readonly FunctionEntry[] = [];
