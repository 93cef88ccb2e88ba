import type { FunctionEntry } from "../../sql/function.js";
import { aggregates } from "./aggregates.js";
import { arithmeticOperators } from "./arithmetic.js";
import { arrayBuilders } from "./array-building.js";
import { arrayFunctions } from "./arrays.js";
import { bitFunctions } from "./bits.js";
import { checkedArithmetic } from "./checked-arithmetic.js";
import { conditionalFunctions } from "./conditionals.js";
import { constructors } from "./constructors.js";
import { conversionFunctions } from "./conversions.js";
import { csvFunctions } from "./csv.js";
import { dateConstructors } from "./date-constructors.js";
import { dateMoveFunctions } from "./date-moves.js";
import { datePartFunctions } from "./date-parts.js";
import { dateTextFunctions } from "./date-text.js";
import { encodingFunctions } from "./encodings.js";
import { generators } from "./generators.js";
import { hashFunctions } from "./hashes.js";
import { jsonFunctions } from "./json.js";
import { lambdaFunctions } from "./lambdas.js";
import { mapFunctions } from "./maps.js";
import { mathsFunctions } from "./maths.js";
import { miscFunctions } from "./misc.js";
import { numberFormatFunctions } from "./number-formats.js";
import { patternFunctions } from "./patterns.js";
import { percentileAggregates } from "./percentiles.js";
import { predicates } from "./predicates.js";
import { roundingFunctions } from "./rounding.js";
import { statisticalAggregates } from "./statistics.js";
import { stringSearchFunctions } from "./string-search.js";
import { stringFunctions } from "./strings.js";
import { timeWindowFunctions } from "./time-windows.js";
import { urlFunctions } from "./urls.js";
import { windowFunctions } from "./windows.js";
import { xpathFunctions } from "./xpath.js";

/** Spark's operators and built-in functions, under the headings of the reference page. */
export const sparkTopics: Record<string, readonly FunctionEntry[]> = {
  Conditions: [...predicates, ...conditionalFunctions],
  Maths: [...arithmeticOperators, ...checkedArithmetic, ...mathsFunctions, ...roundingFunctions, ...bitFunctions],
  Text: [...stringFunctions, ...stringSearchFunctions, ...encodingFunctions, ...numberFormatFunctions],
  "Patterns and regular expressions": patternFunctions,
  "Dates and times": [
    ...dateConstructors,
    ...datePartFunctions,
    ...dateMoveFunctions,
    ...dateTextFunctions,
    ...timeWindowFunctions,
  ],
  "Arrays and structs": [...constructors, ...arrayFunctions, ...arrayBuilders],
  Maps: mapFunctions,
  Lambdas: lambdaFunctions,
  "JSON, CSV, XML and URLs": [...jsonFunctions, ...csvFunctions, ...xpathFunctions, ...urlFunctions],
  "Hashes and ciphers": hashFunctions,
  Generators: generators,
  Aggregates: [...aggregates, ...statisticalAggregates, ...percentileAggregates],
  "Window functions": windowFunctions,
  "Types, random values and the session": [...conversionFunctions, ...miscFunctions],
};
