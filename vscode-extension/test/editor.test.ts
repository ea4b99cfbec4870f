import assert from "node:assert/strict";
import { existsSync } from "node:fs";
import * as path from "node:path";
import { test } from "node:test";
import { installServer, withWorkbench, writeFiles } from "./launching";
import { ATTEMPT } from "./workbench";

const GRAMMAR = `% lrgen: start s(LF)
s(S) --> noun(X), verb(X^S).
noun(john) --> ['John'].
noun(mary) --> ['<b>Mary</b>'].
verb(X^sleep(X)) --> [sleeps].
% 😀 Try sleep(mary) here.
%? sleep(john)
`;
const files = { "small.dcg": GRAMMAR };

function lookahead(budget: number): Record<string, string> {
  return { ".vscode/settings.json": JSON.stringify({ "lrgen.lookahead": budget }) };
}

test("writing a grammar", () =>
  withWorkbench({ files }, async (code) => {
    const { page, editor } = code;
    const status = code.statusBar.getByText(/lrgen: lookahead 2 · \d+ states · 0 conflicts/);
    await status.waitFor();
    await editor.getByText(/John\ssleeps/).waitFor(); // the inline example's hint

    const fault = editor.locator(".squiggly-error").first();
    await code.goTo(2, 23);
    await page.keyboard.type("s");
    await fault.waitFor();
    await code.showHover("undefined-nonterminal");
    await code.applyAction(/\bverb\b/);
    await fault.waitFor({ state: "detached" });
    await editor.getByText(/noun\(X\),\sverb\(X\^S\)\./).waitFor();
    await status.waitFor();

    await code.goTo(2, 15);
    await page.keyboard.press("Delete");
    await page.keyboard.type("S");
    await code.showHover("the example holds");
    await code.applyAction("Change S to X");
    await fault.waitFor({ state: "detached" });
    await editor.getByText(/noun\(X\),\sverb\(X\^S\)\./).waitFor();

    await code.goTo(5, 19);
    await code.showHover(/functor-introducing/i);

    await code.select(6, 9, "sleep(mary)".length);
    await code.applyAction("Generate from selection");
    await code.beside.getByText(/<b>Mary<\/b>\ssleeps/).waitFor();

    await code.select(7, 4, "sleep(john)".length);
    await code.run("lrgen: Generate from Selection");
    await code.beside.getByText(/John\ssleeps/).waitFor();

    await code.run("lrgen: Generate from a Logical Form…");
    await page.getByPlaceholder("see(mary, john)").fill("sleep(bob)");
    await page.keyboard.press("Enter");
    await code.beside.getByText(/No\ssentence/).waitFor();

    await code.retry(async () => {
      await editor.locator(".codelens-decoration a:visible").last().click(ATTEMPT);
      await code.beside.getByText(/Inverted\srules\sof\s\w+\/\/1/).waitFor(ATTEMPT);
    });
    await code.run("lrgen: Show the Inverted Grammar");
    await code.beside.getByText(/Inverted\srules\sof\ssmall/).waitFor();
    await code.beside
      .getByText(/sleeps/)
      .first()
      .waitFor();
    await code.run("lrgen: Show the States");
    await code.beside
      .getByText(/state\s1/i)
      .first()
      .waitFor();

    await code.run("lrgen: Open the Report");
    const report = page.frameLocator("iframe.webview").frameLocator("#active-frame");
    await report.getByText("<b>Mary</b>").first().waitFor();
    const policy = report.locator("meta[http-equiv=Content-Security-Policy]").first();
    assert.match((await policy.getAttribute("content")) ?? "", /^default-src 'none';/);
  }));

test("a rename takes in the unsaved text of a Perl-looking lexicon", () => {
  const workspace = {
    "main.dcg": ":- include(lex).\ns(sleep(X)) --> np(X), [sleeps].\n",
    "lex.pl": "np(john) --> [john].\n",
  };
  return withWorkbench({ files: workspace }, async (code) => {
    const { page, editor } = code;
    await code.statusBar.getByText("lrgen: lookahead 2").waitFor();
    await code.open("lex.pl");
    await page.keyboard.type("% Proper names\n");
    await code.open("main.dcg");
    await code.goTo(2, 18);
    await code.retry(async () => {
      await code.run("Rename Symbol");
      await page.locator("input.rename-input").fill("noun", ATTEMPT);
    });
    await page.keyboard.press("Enter");
    await editor.getByText(/noun\(X\)/).waitFor();
    await code.open("lex.pl");
    await editor.getByText(/^noun\(john\)/).waitFor();
    await editor.getByText(/^%\sProper\snames$/).waitFor();
  });
});

test("NLTK's grammars, and a file of settings", () => {
  const meaning = "all z1.(dog(z1) -> bark(z1))";
  const workspace = {
    "toy.cfg": "S -> 'hello' Nmae\nName -> 'world'\n",
    "small.fcfg": String.raw`S[SEM=<?np(?vp)>] -> NP[SEM=?np] VP[SEM=?vp]
NP[SEM=<\P.all x.(dog(x) -> P(x))>] -> 'every' 'dog'
VP[SEM=<\x.bark(x)>] -> 'barks'
# ${meaning}
`,
    "tool.cfg": "arrow = a -> b\n",
  };
  return withWorkbench({ files: workspace }, async (code) => {
    await code.editor.locator(".squiggly-error").first().waitFor();
    await code.open("tool.cfg");
    await code.statusBar.getByText(/Properties|Ini/).waitFor();
    await code.open("small.fcfg");
    await code.statusBar.getByText("lrgen: lookahead 2").waitFor();
    await code.goTo(1, 34);
    await code.showHover(/Features:\sSEM/);
    await code.select(4, 3, meaning.length);
    await code.applyAction("Generate from selection");
    await code.beside.getByText(/every\sdog\sbarks/).waitFor();
  });
});

test("a missing server is explained, and found on a restart", () =>
  withWorkbench({ files: { ...files, ...lookahead(1) }, server: false }, async (code) => {
    await code.notification("pipx install").waitFor();
    await code.statusBar.getByText("lrgen: no server").waitFor();

    installServer(code.folder);
    await code.run("lrgen: Restart the Server");
    await code.statusBar.getByText("lrgen: lookahead 1").waitFor();

    await code.retry(async () => {
      writeFiles(code.folder, lookahead(3));
      await code.statusBar.getByText("lrgen: lookahead 3").waitFor(ATTEMPT);
    });
  }));

test("a workspace chooses the server only once it is trusted", () => {
  const marksThatItRan = '#!/bin/sh\ntouch "$0.ran"\nexec .venv/bin/lrgen-lsp\n';
  const workspace = {
    ...files,
    "tools/server": marksThatItRan,
    ".vscode/settings.json": '{"lrgen.server.path": "tools/server"}',
  };
  return withWorkbench({ files: workspace, trusted: false }, async (code) => {
    const mark = path.join(code.folder, "tools/server.ran");
    await code.notification("Trust this").waitFor();
    await code.statusBar.getByText("lrgen: no server").waitFor();
    assert.ok(!existsSync(mark));

    await code.run("Workspaces: Manage Workspace Trust");
    await code.page
      .getByRole("button", { name: /^Trust\b/ })
      .first()
      .click();
    await code.editor.getByRole("tab", { name: "small.dcg" }).click();
    await code.statusBar.getByText("lrgen: lookahead 2").waitFor();
    assert.ok(existsSync(mark));
  });
});
