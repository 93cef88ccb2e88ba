// Answers the editor's requests. Jupyter counts a cursor in code points, and JavaScript in UTF-16 units.
import type { Completions } from "../compiler/types.js";
import type { Json } from "../protocol/message.js";
import type { Session } from "./session.js";
import { cellMagicOf, inPlace } from "./steps.js";

const toOffset = (code: string, cursor: number): number => [...code].slice(0, Math.max(0, cursor)).join("").length;
const toCursor = (code: string, offset: number): number => [...code.slice(0, offset)].length;

/** The cell with its magics blanked out. */
function typeScriptOf(code: string): string {
  const body = inPlace(code, cellMagicOf(code) ?? { start: 0, end: code.length });
  return body.replace(/^(%time\b|%[a-z].*|![a-z]+ [\w-].*)/gm, (magic) => " ".repeat(magic.length));
}

async function completionsAt(session: Session, code: string, offset: number): Promise<Completions> {
  const typedMagic = /(?:^|\n)(%%?\w*)$/.exec(code.slice(0, offset))?.[1];
  if (typedMagic) {
    const names = Object.keys(session.magics).filter((name) => name.startsWith(typedMagic));
    return { start: offset - typedMagic.length, end: offset, matches: names.map((text) => ({ text, type: "magic" })) };
  }
  const step = cellMagicOf(code);
  const magic = step && session.magics[step.magic!];
  if (!magic?.complete) return session.compiler.call("complete", typeScriptOf(code), offset);
  if (offset < step!.start) return { start: offset, end: offset, matches: [] };
  const found = await magic.complete(code.slice(step!.start), offset - step!.start, session.context());
  return { ...found, start: found.start + step!.start, end: found.end + step!.start };
}

export async function complete(session: Session, code: string, cursor: number): Promise<Json> {
  const found = await completionsAt(session, code, toOffset(code, cursor));
  const [start, end] = [toCursor(code, found.start), toCursor(code, found.end)];
  return {
    matches: found.matches.map(({ text }) => text),
    cursor_start: start,
    cursor_end: end,
    metadata: { _jupyter_types_experimental: found.matches.map((match) => ({ ...match, start, end })) },
  };
}

export async function inspect(session: Session, code: string, cursor: number): Promise<Json> {
  const isForeign = session.magics[cellMagicOf(code)?.magic ?? ""]?.complete !== undefined;
  const help = isForeign
    ? undefined
    : await session.compiler.call("inspect", typeScriptOf(code), toOffset(code, cursor));
  if (!help) return { found: false, data: {}, metadata: {} };
  const data = {
    "text/plain": `${help.signature}\n\n${help.documentation.replace(/^```\w*\n?/gm, "")}`.trim(),
    "text/markdown": `\`\`\`typescript\n${help.signature}\n\`\`\`\n\n${help.documentation}`,
  };
  return { found: true, data, metadata: {} };
}

export async function isComplete(session: Session, code: string): Promise<Json> {
  // In a console, a blank line ends a cell magic.
  const magicStatus = cellMagicOf(code) && (/\n[ \t]*\n?$/.test(code) ? "complete" : "incomplete");
  const status = magicStatus ?? (await session.compiler.call("completeness", typeScriptOf(code)));
  if (status !== "incomplete") return { status };
  const lastLine = code.slice(code.lastIndexOf("\n") + 1);
  return { status, indent: /^\s*/.exec(lastLine)![0] + (/[{[(]\s*$/.test(lastLine) ? "  " : "") };
}
