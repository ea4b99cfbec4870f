import assert from "node:assert/strict";
import { readdirSync, readFileSync } from "node:fs";
import * as path from "node:path";
import { test } from "node:test";
import * as oniguruma from "vscode-oniguruma";
import { INITIAL, parseRawGrammar, Registry } from "vscode-textmate";
import { looksLikeGrammar } from "../src/detection";
import { EXTENSION, REPOSITORY, sampleGrammar } from "./paths";

const DCG = "source.dcg";
const FCFG = "source.fcfg";
const EXAMPLES = "source.lrgen-examples";

const registry = new Registry({
  onigLib: oniguruma
    .loadWASM(readFileSync(require.resolve("vscode-oniguruma/release/onig.wasm")))
    .then(() => oniguruma),
  loadGrammar(scope) {
    const name = scope.replace(/^source\.(lrgen-)?/, "");
    const file = path.join(EXTENSION, "syntaxes", `${name}.tmLanguage.json`);
    return Promise.resolve(parseRawGrammar(readFileSync(file, "utf8"), file));
  },
});

/** The pieces of `text` whose innermost scope starts with `scope`. */
async function pieces(text: string, scope: string, language = DCG): Promise<string[]> {
  const grammar = await registry.loadGrammar(language);
  assert.ok(grammar);
  let state = INITIAL;
  return text.split("\n").flatMap((line) => {
    const { tokens, ruleStack } = grammar.tokenizeLine(line, state);
    state = ruleStack;
    return tokens
      .filter(({ scopes }) => scopes.at(-1)?.startsWith(scope))
      .map(({ startIndex, endIndex }) => line.slice(startIndex, endIndex).trim());
  });
}

const CASES: [behaviour: string, text: string, scope: string, expected: string[]][] = [
  [
    "nonterminals are not functors or goals",
    "s(f(X)) -->\n np(g(X)), (a ; b), {m(X)}.\nt --> [].",
    "entity.name",
    ["s", "np", "a", "b", "t"],
  ],
  ["words", "a --> [sees, größer, ?, W].", "string.unquoted.word", ["sees", "größer", "?"]],
  ["variables", "a(X, _, Über, aB) --> [].", "variable", ["X", "_", "Über"]],
  [
    "numbers",
    "a(1.5e3, 0xff, 0'a, 0''', 2'101, b2).",
    "constant.numeric",
    ["1.5e3", "0xff", "0'a", "0'''", "2'101"],
  ],
  [
    "quotes hide comments",
    `a --> ['%', "/*", 'it''s %', '\\'%', 0'%]. % yes`,
    "comment",
    ["% yes"],
  ],
  ["an open quote ends with its line", "a --> ['x\n].\nb --> [].", "entity.name", ["a", "b"]],
  [
    "an open bracket ends with its clause",
    "a --> b(X, [c.\nd --> [].",
    "entity.name",
    ["a", "b", "d"],
  ],
  ["univ does not end a clause", "a(X) :- X =.. b.\nc.", "entity.name", ["a", "c"]],
  ["block comments", "/* a -->\nb. */ c --> /* d */ e.", "entity.name", ["c", "e"]],
  ["the head mark", "a --> /*head*/ b, /* heads */ c.", "storage.modifier", ["/*head*/"]],
  [
    "hints",
    "% lrgen: start s(LF)\na. %lrgen: allow x\n% lrgen: other",
    "keyword.other.hint",
    ["lrgen:", "start", "lrgen:", "allow", "lrgen:"],
  ],
  ["inline examples", "%? f(x)\n%= A b\n%?- query.\n%====", "keyword.other.example", ["%?", "%="]],
  ["an example's quote stays on its line", "%? f('x\na --> b.", "entity.name", ["a", "b"]],
  ["directives", ":- include(words).", "keyword.control", [":-", "include"]],
];

for (const [behaviour, text, scope, expected] of CASES) {
  test(`highlighting: ${behaviour}`, async () => {
    assert.deepEqual(await pieces(text, scope), expected);
  });
}

test("highlighting: example files", async () => {
  const text = "% a note\nf(X, '%')\tJohn's dog";
  assert.deepEqual(await pieces(text, "comment", EXAMPLES), ["% a note"]);
  assert.deepEqual(await pieces(text, "variable", EXAMPLES), ["X"]);
  assert.deepEqual(await pieces(text, "string.unquoted", EXAMPLES), ["John's dog"]);
});

test("highlighting: NLTK's notation", async () => {
  const text = [
    "% start S",
    "#? all x.bark(x)",
    "S/NP[+INV, SEM=<\\x.(?p(x) -> a)>] -> V-bar[AGR=[NUM=sg]] '#' | \"it's\" # note",
  ].join("\n");
  const found = (scope: string) => pieces(text, scope, FCFG);
  assert.deepEqual(await found("entity.name"), ["S", "S", "NP", "V-bar"]);
  assert.deepEqual(await found("entity.other.attribute"), ["+INV", "SEM", "AGR", "NUM"]);
  assert.deepEqual(await found("keyword.control.rule"), ["->", "|"]);
  assert.deepEqual(await found("keyword.control.quantifier"), ["all", "\\"]);
  assert.deepEqual(await found("variable"), ["?p"]);
  assert.deepEqual(await found("string"), ["'#'", `"it's"`]);
  assert.deepEqual(await found("comment"), ["# note"]);
});

test("a .cfg file is taken for a grammar only if it starts like one", () => {
  const grammars = ["# Toy\n\nS -> NP VP", "%start S"];
  const settings = ["[flake8]\nS -> x", "arrow = a -> b", "# S -> NP", ""];
  assert.deepEqual([...grammars, ...settings].filter(looksLikeGrammar), grammars);
});

test("highlighting: no sample grammar leaves a clause or a quote open", async () => {
  const names = readdirSync(path.join(REPOSITORY, "grammars")).filter((name) =>
    name.endsWith(".dcg"),
  );
  assert.ok(names.length > 0);
  for (const name of names) {
    const found = await pieces(`${sampleGrammar(name)}\n:- last.`, "keyword.control.directive");
    assert.equal(found.at(-1), "last", name);
  }
});
