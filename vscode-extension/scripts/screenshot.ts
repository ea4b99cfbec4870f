/** Takes `docs/images/editor.png`. Run `make vsix`, then `npm run screenshot`. */

import * as path from "node:path";
import { withWorkbench } from "../test/launching";
import { REPOSITORY, sampleGrammar } from "../test/paths";

const grammar = sampleGrammar("basic.dcg").replace(
  "s(LF)\n",
  "s(LF)\n% lrgen: lookahead 0\n%? mod(see(mary, john), in(paris))\n",
);
const setup = {
  files: { "basic.dcg": grammar },
  viewport: { width: 960, height: 640 },
  scale: 2,
  settings: {
    "breadcrumbs.enabled": false,
    "editor.hover.above": false,
    "editor.lightbulb.enabled": "off",
    "editor.lineHeight": 21, // so that the hover ends between two lines
    "editor.occurrencesHighlight": "off",
    "workbench.activityBar.location": "hidden",
  },
};

void withWorkbench(setup, async (code) => {
  await code.statusBar.getByText(/lookahead 0 .* conflict/).waitFor();
  await code.run("View: Toggle Primary Side Bar Visibility");
  await code.editor.locator(".codelens-decoration a").first().waitFor();
  await code.editor.getByText(/John\ssees/).waitFor();
  await code.run("Go to Next Problem (Error, Warning, Info)");
  await code.page.keyboard.press("Escape");
  await code.showHover("reduce-conflict");
  const top = (await code.editor.boundingBox())?.y ?? 0;
  await code.page.screenshot({
    path: path.join(REPOSITORY, "docs/images/editor.png"),
    clip: { x: 0, y: top, width: setup.viewport.width, height: setup.viewport.height - top },
    animations: "disabled",
  });
});
