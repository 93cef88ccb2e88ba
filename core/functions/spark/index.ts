import type { FunctionEntry } from "../../sql/function.js";

export const sparkTopics: Record<string, readonly FunctionEntry[]> = {};
