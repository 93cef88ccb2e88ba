// Random values, and facts about the session.
import type { FunctionEntry } from "../../sql/function.js";
import { define } from "./support/define.js";

export const miscFunctions: readonly FunctionEntry[] = [
  define(
    "rand random",
    "A random number from 0 up to 1.",
    "rand()",
    { params: "seed? bigint", returns: "double", sql: () => "random()" },
    { volatile: true },
  ),
];
