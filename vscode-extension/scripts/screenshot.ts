/** Takes `docs/images/editor.png`. Run `make vsix`, then `npm run screenshot`. */

import * as path from "node:path";
import { withWorkbench } from "../test/launching";
import { REPOSITORY, sampleGrammar } from "../test/paths";

const examples = `%? see(mary, john)
%= John sees Mary
%? mod(see(john, mary), ynq)
%= Mary sees John ?
%? mod(sleep(mary), in(paris))
%= Mary sleeps in Paris
`;
const grammar = sampleGrammar("basic.dcg")
  .replace("s(LF)\n", `s(LF)\n${examples}`)
  .replace("^see(X, Y)", "^see(Y, X)");
const PANEL_TOP = 574;
const setup = {
  files: { "basic.dcg": grammar },
  viewport: { width: 960, height: 750 },
  scale: 2,
  settings: {
    "breadcrumbs.enabled": false,
    "editor.codeLens": false,
    "editor.lightbulb.enabled": "off",
    "editor.lineHeight": 19,
    "editor.occurrencesHighlight": "off",
    "workbench.activityBar.location": "hidden",
  },
};

void withWorkbench(setup, async (code) => {
  await code.statusBar.getByText(/lookahead 2/).waitFor();
  await code.run("View: Toggle Primary Side Bar Visibility");
  await code.editor.getByText(/Mary\ssees\sJohn$/).waitFor();
  await code.run("View: Focus Problems (Errors, Warnings, Infos)");
  const panel = code.page.locator(".part.panel");
  await panel.getByText(/examples hold/).waitFor();
  await code.page.mouse.move(480, (await panel.boundingBox())?.y ?? 0);
  await code.page.mouse.down();
  await code.page.mouse.move(480, PANEL_TOP, { steps: 4 });
  await code.page.mouse.up();
  await code.run("View: Focus Active Editor Group");
  await code.goTo(22, 12);
  await code.showHover("examples hold");
  await code.hover.getByText("Quick Fix...").click(); // This menu has the fixes alone.
  await code.page.locator(".action-widget").getByText("Swap").waitFor();
  const top = (await code.editor.boundingBox())?.y ?? 0;
  await code.page.screenshot({
    path: path.join(REPOSITORY, "docs/images/editor.png"),
    clip: { x: 0, y: top, width: setup.viewport.width, height: setup.viewport.height - top },
    animations: "disabled",
  });
});
