// Completion and help at a cursor.
import type * as TS from "typescript";
import { plainWording } from "./problems.js";
import type { Completions, Help } from "./types.js";
import { ts } from "./typescript.js";

export interface Cursor {
  readonly service: TS.LanguageService;
  readonly path: string;
  readonly code: string;
  readonly offset: number;
  /** The length of the header before `code` in the file. */
  readonly shift: number;
}

const NAME_PART = /[\p{ID_Continue}$#]/u;
const JUPYTER_TYPES: Record<string, string> = {
  method: "function",
  const: "instance",
  let: "instance",
  var: "instance",
};

function wordStart(code: string, offset: number): number {
  const before = [...code.slice(Math.max(0, offset - 400), offset)];
  return offset - before.slice(before.findLastIndex((character) => !NAME_PART.test(character)) + 1).join("").length;
}

/** `names` are those of earlier cells and the prelude, which the file imports only once it mentions them. */
export function completionsAt({ service, path, code, offset, shift }: Cursor, names: Iterable<string>): Completions {
  const found = service.getCompletionsAtPosition(path, offset + shift, {});
  const span = found?.entries[0]?.replacementSpan ?? found?.optionalReplacementSpan;
  const start = span ? Math.min(span.start - shift, offset) : wordStart(code, offset);
  const entries = (found?.entries ?? [])
    .filter(({ name, kind }) => kind !== ts.ScriptElementKind.warning && !/^\$(shared|earlier)_/.test(name))
    .map(({ name, kind, sortText }) => ({ text: name, type: JUPYTER_TYPES[kind] ?? (kind as string), sortText }));
  const offersGlobals = !found?.isMemberCompletion && entries.some(({ text }) => text === "globalThis");
  const own = offersGlobals ? [...names].map((text) => ({ text, type: "instance", sortText: "0" })) : [];

  const typed = code.slice(start, offset);
  const all = [...new Map([...entries, ...own].map((entry) => [entry.text, entry])).values()];
  const exact = all.filter(({ text }) => text.startsWith(typed));
  const matches = (
    exact.length > 0 ? exact : all.filter(({ text }) => text.toLowerCase().startsWith(typed.toLowerCase()))
  )
    .sort((a, b) => a.sortText.localeCompare(b.sortText) || a.text.localeCompare(b.text))
    .map(({ text, type }) => ({ text, type }));
  return { start, end: offset, matches };
}

function documentationOf(parts: TS.SymbolDisplayPart[] | undefined, tags: TS.JSDocTagInfo[] = []): string {
  const sections = tags.map(({ name, text }) => {
    const body = ts.displayPartsToString(text);
    return name === "example" ? `Example:\n\`\`\`ts\n${body}\n\`\`\`` : `@${name} ${body}`;
  });
  return [ts.displayPartsToString(parts), ...sections].filter(Boolean).join("\n\n");
}

function hoverAt({ service, path, offset, shift }: Cursor): Help | undefined {
  const info = service.getQuickInfoAtPosition(path, offset + shift);
  if (!info?.displayParts?.length) return undefined;
  const signature = ts.displayPartsToString(info.displayParts).replace(/^\(alias\) |\n(import|export) .*$/g, "");
  return { signature: plainWording(signature), documentation: documentationOf(info.documentation, info.tags) };
}

function signatureAt({ service, path, offset, shift }: Cursor): Help | undefined {
  const help = service.getSignatureHelpItems(path, offset + shift, {});
  const chosen = help?.items[help.selectedItemIndex];
  if (!help || !chosen) return undefined;
  const signatures = help.items.map(({ prefixDisplayParts, parameters, suffixDisplayParts }) => {
    const list = parameters.map(({ displayParts }) => ts.displayPartsToString(displayParts)).join(", ");
    return ts.displayPartsToString(prefixDisplayParts) + list + ts.displayPartsToString(suffixDisplayParts);
  });
  return {
    signature: plainWording(signatures.join("\n")),
    documentation: documentationOf(chosen.documentation, chosen.tags),
  };
}

/** Describes the name at the cursor, or else the call whose brackets hold it. */
export function helpAt(cursor: Cursor): Help | undefined {
  const { code, offset } = cursor;
  const onName = NAME_PART.test(code[offset] ?? "") || wordStart(code, offset) < offset;
  return (onName ? hoverAt({ ...cursor, offset: wordStart(code, offset) }) : undefined) ?? signatureAt(cursor);
}
