import type { FunctionEntry } from "../../sql/function.js";

export const spatialTopics: Record<string, readonly FunctionEntry[]> = {};
