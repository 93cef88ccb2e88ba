// Links and pictures in the manual and the notebooks lead somewhere.
import { existsSync, readFileSync } from "node:fs";
import { posix } from "node:path";
import { expect, test } from "vitest";
import { filesUnder, pages, tokensOf } from "./manual.js";

function markdownOf(file) {
  const text = readFileSync(file, "utf8");
  if (!file.endsWith(".ipynb")) return text;
  const cells = JSON.parse(text).cells.filter((cell) => cell.cell_type === "markdown");
  return cells.map((cell) => [cell.source].flat().join("")).join("\n\n");
}

function linksOf(file) {
  const inHtml = (html) => [...html.matchAll(/\b(?:src|href)="([^"]*)"/g)].map((match) => match[1]);
  return tokensOf(markdownOf(file), "link", "image", "html")
    .flatMap((token) => token.href ?? inHtml(token.text))
    .filter((href) => !/^\w+:/.test(href))
    .map((href) => {
      const [path, anchor] = decodeURI(href).split("#");
      return { file, href, anchor, target: path ? posix.join(posix.dirname(file), path) : file };
    });
}

/** As GitHub names them. */
const anchorsOf = (file) =>
  tokensOf(markdownOf(file), "heading").map(({ text }) =>
    text
      .toLowerCase()
      .replace(/[^\p{L}\p{N}_ -]/gu, "")
      .replaceAll(" ", "-"),
  );

const links = [...pages, ...filesUnder(["notebooks"], ".ipynb")].flatMap(linksOf);

test("every link leads to a file, and to a heading in it", () => {
  const broken = links.filter(
    ({ target, anchor }) => !existsSync(target) || (anchor && !anchorsOf(target).includes(anchor)),
  );
  expect(links.length).toBeGreaterThan(50);
  expect(broken.map(({ file, href }) => `${file}: ${href}`)).toEqual([]);
});

test("every page and picture of the docs is linked to", () => {
  const reached = new Set(links.filter(({ file, target }) => file !== target).map(({ target }) => target));
  expect(
    [".md", ".png"].flatMap((ending) => filesUnder(["docs"], ending)).filter((file) => !reached.has(file)),
  ).toEqual([]);
});
