import type { FunctionEntry } from "../../sql/function.js";

export const statisticsFunctions: readonly FunctionEntry[] = [];
