// Users' code depends on these names. After adding one, rewrite the list with `npm test -- test/project/api -u`.
import * as redrock from "redrock";
import ts from "typescript";
import { expect, test } from "vitest";
import { built, exportsOf, strictProgram } from "./declarations.js";

const program = strictProgram([built("index.d.ts")]);
const checker = program.getTypeChecker();
const exported = exportsOf(program, built("index.d.ts"));

const isOurs = (symbol) => symbol?.declarations?.some((node) => node.getSourceFile().fileName.startsWith(built("")));
const isHidden = (node) => ts.getCombinedModifierFlags(node) & ts.ModifierFlags.NonPublicAccessibilityModifier;
const isPublic = (member) =>
  isOurs(member) &&
  !/^(__|#)/.test(member.name) &&
  !member.declarations.some(isHidden) &&
  !member.getJsDocTags(checker).some(({ name }) => name === "internal");
const membersOf = (type) => checker.getPropertiesOfType(type).filter(isPublic);

/** The classes that a member holds or returns, such as the catalogue: public, though no export names them. */
function classesGivenBy(member) {
  const type = checker.getTypeOfSymbol(member);
  return [type, ...type.getCallSignatures().map((signature) => signature.getReturnType())]
    .map((given) => checker.getAwaitedType(given)?.getSymbol())
    .filter((symbol) => isOurs(symbol) && symbol.flags & ts.SymbolFlags.Class);
}

/** `Name.member` is on a value, and `Name#member` on the instances of a type. */
function publicNames() {
  const names = new Set(exported.map(({ name }) => (name in redrock ? name : `${name} (type)`)));
  const resolved = (symbol) => (symbol.flags & ts.SymbolFlags.Alias ? checker.getAliasedSymbol(symbol) : symbol);
  const owners = new Map(exported.map((symbol) => [resolved(symbol), symbol.name]));
  for (const [symbol, name] of owners) {
    const sides = {
      ".": name in redrock ? membersOf(checker.getTypeOfSymbol(symbol)) : [],
      "#": symbol.flags & ts.SymbolFlags.Type ? membersOf(checker.getDeclaredTypeOfSymbol(symbol)) : [],
    };
    for (const [mark, members] of Object.entries(sides)) {
      for (const member of members) names.add(name + mark + member.name);
      for (const given of members.flatMap(classesGivenBy)) if (!owners.has(given)) owners.set(given, given.name);
    }
  }
  return [...names].sort();
}

test("the public names are the listed ones", async () => {
  await expect(`${publicNames().join("\n")}\n`).toMatchFileSnapshot("api.txt");
});

test("every exported value has a declaration", () => {
  expect(exported.map(({ name }) => name)).toEqual(expect.arrayContaining(Object.keys(redrock)));
});
