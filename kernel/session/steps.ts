// Splits a cell into magics and the TypeScript between them.

export interface Step {
  /** Such as `%time`, `%%sql` or `!`. Absent for TypeScript. */
  readonly magic?: string;
  readonly args: string;
  /** The range of the TypeScript, of a line magic's arguments, or of a cell magic's body. */
  readonly start: number;
  readonly end: number;
}

const CELL_MAGIC = /^\s*(%%\w+)(.*)(?:\r?\n|$)/;
const LINE_MAGIC = /^(?:(%%?[a-z]\w*)(?=\s|$)|!(?= *[\w./~$]))(.*)$/gm;
/** `!done`, `!rows.length` and `!ok && retry()` are negations, provided that the first word means something. */
const NEGATION = /^([\w$]+)\s*($|[(;?]|\.[\w$]|\[|&&|\|\||[=!]=)/;

export function cellMagicOf(code: string): Step | undefined {
  const match = CELL_MAGIC.exec(code);
  return match ? { magic: match[1]!, args: match[2]!.trim(), start: match[0].length, end: code.length } : undefined;
}

/** The text of a step, where it stood in the cell, so that lines and columns stay true. */
export function inPlace(code: string, { start, end }: Pick<Step, "start" | "end">): string {
  return code.slice(0, start).replace(/[^\n]/g, " ") + code.slice(start, end);
}

interface StepQuestions {
  /** Whether the text stops between statements, not inside brackets or a template. */
  isComplete(text: string): Promise<boolean>;
  isDefined(name: string): boolean;
}

/** Yields each step once the one before has run, since that may define a name. */
export async function* stepsOf(code: string, from: number, ask: StepQuestions): AsyncGenerator<Step> {
  let start = from;
  for (const line of code.matchAll(LINE_MAGIC)) {
    if (line.index < start) continue;
    const before = code.slice(start, line.index);
    const [whole, magic = "!", rest = ""] = line;
    const negated = magic === "!" ? NEGATION.exec(rest)?.[1] : undefined;
    const declares = (name: string): boolean =>
      new RegExp(`\\b(const|let|var|function)\\s+${name.replaceAll("$", "\\$")}\\b`).test(before);
    if (negated && (/^(\d|true$|false$)/.test(negated) || ask.isDefined(negated) || declares(negated))) continue;
    if (before.trim() !== "") {
      if (!(await ask.isComplete(before))) continue;
      yield { args: "", start, end: line.index };
    }
    start = line.index + whole.length;
    yield { magic, args: rest.trim(), start: start - rest.length, end: start };
  }
  if (code.slice(start).trim() !== "") yield { args: "", start, end: code.length };
}
