// Java's String.format, in the United States' locale.
import { type DataType, isFloating, isIntegral, isNumeric, typeName } from "../../../sql/types.js";
import { Decimal } from "../../../sql/values.js";
import { formatValue } from "../../format.js";
import { absolute, decimalOf } from "./decimals.js";
import { bitsOf } from "./integers.js";
import { groupDigits, roundDecimal } from "./rounding.js";

const SPECIFIER = /%(\d+\$|<)?([-#+ 0,(]*)(\d+)?(?:\.(\d+))?(.?)/gs;

const exponentOf = ({ unscaled, scale }: Decimal): number =>
  unscaled === 0n ? 0 : String(unscaled).length - 1 - scale;
const significant = (value: Decimal, digits: number): Decimal =>
  roundDecimal(value, digits - 1 - exponentOf(value), "halfUp");

function scientific(value: Decimal, places: number): string {
  const rounded = significant(value, places + 1);
  const digits = String(rounded.unscaled)
    .padEnd(places + 1, "0")
    .slice(0, places + 1);
  const exponent = exponentOf(rounded);
  return `${digits[0]}${places ? "." : ""}${digits.slice(1)}e${exponent < 0 ? "-" : "+"}${String(Math.abs(exponent)).padStart(2, "0")}`;
}

function magnitudeText(value: Decimal, conversion: string, precision: number): string {
  if (conversion === "d") return String(value);
  if (conversion === "f") return String(roundDecimal(value, precision, "halfUp"));
  if (conversion === "e") return scientific(value, precision);
  const digits = Math.max(precision, 1);
  const exponent = exponentOf(significant(value, digits));
  return exponent < -4 || exponent >= digits
    ? scientific(value, digits - 1)
    : String(roundDecimal(value, digits - 1 - exponent, "halfUp"));
}

function numberText(
  value: number | bigint | Decimal,
  conversion: string,
  flags: string,
  width: number,
  precision = 6,
): string {
  if (Number.isNaN(value)) return "NaN";
  const exact = decimalOf(value);
  const negative = Number(value) < 0 || Object.is(value, -0);
  const [open, close] = negative ? (flags.includes("(") ? ["(", ")"] : ["-", ""]) : [/[+ ]/.exec(flags)?.[0] ?? "", ""];
  if (!exact) return `${open}Infinity${close}`;
  const plain = magnitudeText(new Decimal(absolute(exact.unscaled), exact.scale), conversion, precision);
  const digits = flags.includes(",") ? plain.replace(/^\d+/, (whole) => groupDigits(whole)) : plain;
  return open + digits.padStart(flags.includes("0") ? width - open.length - close.length : 0, "0") + close;
}

function convert(
  value: unknown,
  type: DataType,
  conversion: string,
  flags: string,
  width: number,
  precision?: number,
): string {
  if (conversion === "b") return String(value !== null && value !== false).slice(0, precision);
  if (conversion === "s" || value === null) return formatValue(value, type, "cast").slice(0, precision);
  if (conversion === "c" && isIntegral(type)) return String.fromCodePoint(Number(value));
  if ("xo".includes(conversion) && isIntegral(type)) {
    const prefix = flags.includes("#") ? (conversion === "x" ? "0x" : "0") : "";
    const digits = BigInt.asUintN(bitsOf(type), BigInt(value as number)).toString(conversion === "x" ? 16 : 8);
    return prefix + digits.padStart(flags.includes("0") ? width - prefix.length : 0, "0");
  }
  const fits =
    conversion === "d" ? isIntegral(type) : "feg".includes(conversion) && (isFloating(type) || type.kind === "decimal");
  if (fits) return numberText(value as number, conversion, flags, width, precision);
  throw new Error(
    `%${conversion} cannot print a value of type ${typeName(type)}. Use %s${isNumeric(type) ? ", or add a CAST" : ""}`,
  );
}

export function printf(format: string, values: readonly unknown[], types: readonly DataType[]): string {
  let [next, last] = [0, -1];
  return format.replace(
    SPECIFIER,
    (all, position: string | undefined, flags: string, width = "0", precision: string | undefined, letter: string) => {
      if (letter === "n") return "\n";
      let text = "%";
      if (letter !== "%") {
        if (!/[bscxodfeg]/i.test(letter))
          throw new Error(`"${all}" is not a supported format. Write %% for a percent sign`);
        if (position !== "<") last = position ? Number.parseInt(position, 10) - 1 : next++;
        if (!types[last]) throw new Error(`The format "${format}" has no argument for ${all}`);
        text = convert(
          values[last],
          types[last]!,
          letter.toLowerCase(),
          flags,
          Number(width),
          precision ? Number(precision) : undefined,
        );
      }
      const aligned = flags.includes("-") ? text.padEnd(Number(width)) : text.padStart(Number(width));
      return /[A-Z]/.test(letter) ? aligned.toUpperCase() : aligned;
    },
  );
}
