// Finds what the manual holds: its pages, and the examples in them and in hover comments.
import { existsSync, readdirSync, readFileSync } from "node:fs";
import { marked } from "marked";

export function filesUnder(folders: string[], ending: string) {
  return folders
    .flatMap((folder) =>
      readdirSync(folder, { recursive: true }).map((name) => `${folder}/${name.replaceAll("\\", "/")}`),
    )
    .filter((path) => path.endsWith(ending) && !path.includes("/."))
    .sort();
}

export const pages = [...["README.md"].filter(existsSync), ...filesUnder(["docs"], ".md")];

export function tokensOf(markdown: string, ...types: string[]) {
  const found = [];
  marked.walkTokens(marked.lexer(markdown), (token) => void (types.includes(token.type) && found.push(token)));
  return found;
}

export type Example = { place: string; code: string; runs: boolean };
const lineAt = (text, index) => text.slice(0, index).split("\n").length;

export function examplesOfPage(page: string): Example[] {
  const text = readFileSync(page, "utf8");
  return tokensOf(text, "code")
    .filter(({ lang }) => /^(ts|typescript)\b/.test(lang))
    .map(({ lang, raw, text: code }) => ({
      place: `${page}:${lineAt(text, text.indexOf(raw))}`,
      code,
      runs: !lang.includes("no-run"),
    }));
}

const NAMES_A_SERVER = /:\/\/|\.hbase\(/;

export function hoverExamples(): Example[] {
  const examples = filesUnder(["cli", "core", "kernel", "widgets"], ".ts").flatMap((file) => {
    const text = readFileSync(file, "utf8");
    return [...text.matchAll(/@example\b([\s\S]*?)(?=\*\/|\* @\w)/g)].map(({ 1: body, index }) => {
      const code = body.replace(/^[ \t]*\* ?/gm, "").trim();
      return { place: `${file}:${lineAt(text, index)}`, code, runs: !NAMES_A_SERVER.test(code) };
    });
  });
  // Overloads repeat their example.
  return [...new Map(examples.map((example) => [example.code, example])).values()];
}
