import type { FunctionEntry } from "../../sql/function.js";
import { aggregates } from "./aggregates.js";
import { arithmeticOperators } from "./arithmetic.js";
import { bitFunctions } from "./bits.js";
import { checkedArithmetic } from "./checked-arithmetic.js";
import { conditionalFunctions } from "./conditionals.js";
import { constructors } from "./constructors.js";
import { dateConstructors } from "./date-constructors.js";
import { dateMoveFunctions } from "./date-moves.js";
import { datePartFunctions } from "./date-parts.js";
import { dateTextFunctions } from "./date-text.js";
import { encodingFunctions } from "./encodings.js";
import { generators } from "./generators.js";
import { mathsFunctions } from "./maths.js";
import { miscFunctions } from "./misc.js";
import { numberFormatFunctions } from "./number-formats.js";
import { patternFunctions } from "./patterns.js";
import { predicates } from "./predicates.js";
import { roundingFunctions } from "./rounding.js";
import { stringSearchFunctions } from "./string-search.js";
import { stringFunctions } from "./strings.js";
import { windowFunctions } from "./windows.js";

/** Spark's operators and built-in functions, under the headings of the reference page. */
export const sparkTopics: Record<string, readonly FunctionEntry[]> = {
  Conditions: [...predicates, ...conditionalFunctions],
  Maths: [...arithmeticOperators, ...checkedArithmetic, ...mathsFunctions, ...roundingFunctions, ...bitFunctions],
  Text: [...stringFunctions, ...stringSearchFunctions, ...encodingFunctions, ...numberFormatFunctions],
  "Patterns and regular expressions": patternFunctions,
  "Dates and times": [...dateConstructors, ...datePartFunctions, ...dateMoveFunctions, ...dateTextFunctions],
  "Arrays and structs": [...constructors],
  Generators: generators,
  Aggregates: [...aggregates],
  "Window functions": windowFunctions,
  Other: miscFunctions,
};
