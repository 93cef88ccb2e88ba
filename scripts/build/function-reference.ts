import { topics } from "../../core/functions/table.js";
import type { FunctionEntry, Signature } from "../../core/sql/function.js";

const INTRODUCTION = `# Functions

<!-- Generated from the function table: npm run build -- reference -->

Every function here works in SQL, in any letter case, and on columns as \`functions.name(…)\`
(see [DataFrames](dataframes.md#functions)). A parameter with \`?\` or a default may be left out, and one with \`...\` may
be repeated. \`T\`, \`K\` and \`V\` stand for any one type.
`;

export function exampleQuery({ example }: FunctionEntry): string {
  return /^(SELECT|WITH)\b/i.test(example) ? example : `SELECT ${example}`;
}

export function signatureText(name: string, { params, returns }: Signature): string {
  return `${name}(${params})${typeof returns === "string" ? ` → ${returns}` : ""}`;
}

function code(text: string): string {
  const flat = text.replace(/\s*\n\s*/g, " ").replaceAll("|", "\\|");
  return flat.includes("`") ? `\`\` ${flat} \`\`` : `\`${flat}\``;
}

function row(entry: FunctionEntry): string {
  const forms = new Set(entry.signatures.map((signature) => code(signatureText(entry.name, signature))));
  const kind = entry.kind ? ` *(${entry.kind === "frame" ? "over the whole frame" : entry.kind})*` : "";
  const aliases = entry.aliases?.length ? ` Also ${entry.aliases.map(code).join(", ")}.` : "";
  return `| ${[...forms].join("<br>")} | ${entry.help.replaceAll("|", "\\|")}${kind}${aliases} | ${code(entry.example)} |\n`;
}

export function functionReference(): string {
  const sections = Object.entries(topics)
    .map(([title, entries]) => ({ title, entries: entries.filter((entry) => !entry.hidden) }))
    .filter(({ entries }) => entries.length > 0);
  const anchor = (title: string): string =>
    title
      .toLowerCase()
      .replace(/[^\w -]/g, "")
      .replaceAll(" ", "-");
  const contents = sections.map(({ title, entries }) => `- [${title}](#${anchor(title)}) (${entries.length})\n`);
  const tables = sections.map(({ title, entries }) => {
    const sorted = entries.toSorted((a, b) => (a.name.toLowerCase() < b.name.toLowerCase() ? -1 : 1));
    return `\n## ${title}\n\n| Function | Does | Example |\n|---|---|---|\n${sorted.map(row).join("")}`;
  });
  return `${INTRODUCTION}\n${contents.join("")}${tables.join("")}`;
}
