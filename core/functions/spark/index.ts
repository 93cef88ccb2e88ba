import type { FunctionEntry } from "../../sql/function.js";
import { aggregates } from "./aggregates.js";
import { arithmeticOperators } from "./arithmetic.js";
import { conditionalFunctions } from "./conditionals.js";
import { constructors } from "./constructors.js";
import { generators } from "./generators.js";
import { miscFunctions } from "./misc.js";
import { patternFunctions } from "./patterns.js";
import { predicates } from "./predicates.js";
import { windowFunctions } from "./windows.js";

/** Spark's operators and built-in functions, under the headings of the reference page. */
export const sparkTopics: Record<string, readonly FunctionEntry[]> = {
  Conditions: [...predicates, ...conditionalFunctions],
  Maths: [...arithmeticOperators],
  "Patterns and regular expressions": patternFunctions,
  "Arrays and structs": [...constructors],
  Generators: generators,
  Aggregates: [...aggregates],
  "Window functions": windowFunctions,
  Other: miscFunctions,
};
