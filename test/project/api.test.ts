// Users' code depends on these names. After adding one, rewrite the list with `npm test -- test/project/api -u`.
import * as redrock from "redrock";
import ts from "typescript";
import { expect, test } from "vitest";
import { built, exportsOf, strictProgram } from "./declarations.js";

const program = strictProgram([built("index.d.ts")]);
const checker = program.getTypeChecker();
const exported = exportsOf(program, built("index.d.ts"));

const resolved = (symbol) => (symbol?.flags & ts.SymbolFlags.Alias ? checker.getAliasedSymbol(symbol) : symbol);
const isOurs = (node) => node.getSourceFile().fileName.startsWith(built(""));
const values = new Set(exported.filter(({ name }) => name in redrock).map(resolved));
const basesOf = (symbol) =>
  symbol.flags & (ts.SymbolFlags.Class | ts.SymbolFlags.Interface)
    ? checker.getBaseTypes(checker.getDeclaredTypeOfSymbol(symbol)).flatMap((base) => base.symbol ?? [])
    : [];

/** Only a class that is exported as a value can be constructed or extended, and so can its bases. */
const open = new Set(values);
for (const symbol of open) for (const base of basesOf(symbol)) open.add(base);

function isHidden(node) {
  const flags = ts.getCombinedModifierFlags(node);
  const isForHeirs = flags & ts.ModifierFlags.Protected || ts.isConstructorDeclaration(node);
  return flags & ts.ModifierFlags.Private || (isForHeirs && !open.has(node.parent.symbol));
}

const isPublic = (member) =>
  member.declarations?.some(isOurs) && !/^(__|#)/.test(member.name) && !member.declarations.some(isHidden);

/** Every type that a user can meet, whether or not an export names it. Base classes count as part of their heirs. */
function reachable() {
  const found = new Map(exported.map((symbol) => [resolved(symbol), symbol.name]));
  const seen = new Set();
  const visit = (node) => {
    if (seen.has(node) || !isOurs(node) || isHidden(node) || (node.name && ts.isComputedPropertyName(node.name)))
      return;
    seen.add(node);
    const name = node.typeName ?? node.exprName ?? node.qualifier;
    const symbol = resolved(
      checker.getSymbolAtLocation(name ?? (ts.isExpressionWithTypeArguments(node) ? node.expression : node)),
    );
    if (name || ts.isExpressionWithTypeArguments(node)) symbol?.declarations?.forEach(visit);
    // The members of SqlFunctions are listed under `functions`.
    const isObject =
      symbol?.flags & ts.SymbolFlags.Type &&
      !(symbol.flags & ts.SymbolFlags.TypeParameter) &&
      symbol.name !== "SqlFunctions";
    if (name && isObject && symbol.declarations.some(isOurs) && !found.has(symbol)) found.set(symbol, symbol.name);
    ts.forEachChild(node, visit);
  };
  for (const symbol of [...found.keys()]) symbol.declarations.forEach(visit);
  return found;
}

const owners = reachable();
const ownerOf = (member) => member.declarations[0].parent.symbol;

/** `Name.member` is on a value, and `Name#member` on the instances of a type. An inherited member is listed once. */
function membersOf(symbol, name) {
  const listed = (mark, type) =>
    checker
      .getPropertiesOfType(type)
      .filter((member) => isPublic(member) && (ownerOf(member) === symbol || !owners.has(ownerOf(member))))
      .map((member) => [name + mark + member.name, member]);
  const declared = symbol.flags & ts.SymbolFlags.Type && checker.getDeclaredTypeOfSymbol(symbol);
  return [
    ...(values.has(symbol) ? listed(".", checker.getTypeOfSymbol(symbol)) : []),
    ...(declared && !declared.isUnion() ? listed("#", declared) : []),
  ];
}

const members = [...owners].flatMap(([symbol, name]) => membersOf(symbol, name));

test("the public names are the listed ones", async () => {
  const names = exported.map(({ name }) => (name in redrock ? name : `${name} (type)`));
  const bases = [...owners].flatMap(([symbol, name]) =>
    basesOf(symbol).flatMap((base) => (owners.has(base) ? [`${name} extends ${owners.get(base)}`] : [])),
  );
  const lines = new Set([...names, ...bases, ...members.map(([name]) => name)]);
  await expect(`${[...lines].sort().join("\n")}\n`).toMatchFileSnapshot("api.txt");
});

test("every exported value has a declaration", () => {
  expect(exported.map(({ name }) => name)).toEqual(expect.arrayContaining(Object.keys(redrock)));
});

test("no public signature names a plan, an engine or a session", () => {
  const inside = /\/core\/(engines\/|sql\/(plan|syntax|batch|function)\.|.*\/(session|planner)\.d)/;
  const leaked = [...owners].filter(([symbol]) => inside.test(symbol.declarations[0].getSourceFile().fileName));
  expect(leaked.map(([, name]) => name)).toEqual([]);
});

test("every public function and method has a hover comment with an example", () => {
  // An interface's methods are JSTS's, or are for users to write, as `toCartesian` is.
  const isOurCode = ([name, symbol]) =>
    checker.getTypeOfSymbol(symbol).getCallSignatures().length > 0 &&
    !/#(toString|valueOf|toCartesian)$|^Decimal#/.test(name) &&
    !(name.includes("#") && !ts.isClassDeclaration(symbol.declarations[0].parent));
  // `{ create_map }` shows the comment of the function that it names.
  const hasHover = (member) =>
    [member, checker.getTypeOfSymbol(member).symbol].some(
      (symbol) =>
        symbol?.getDocumentationComment(checker).length > 0 &&
        symbol.getJsDocTags(checker).some(({ name }) => name === "example"),
    );
  const callable = [...[...values].map((symbol) => [symbol.name, symbol]), ...members].filter(isOurCode);
  expect(callable.length).toBeGreaterThan(800);
  expect(callable.filter(([, symbol]) => !hasHover(resolved(symbol))).map(([name]) => name)).toEqual([]);
});
