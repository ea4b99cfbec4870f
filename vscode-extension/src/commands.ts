/** The palette's commands. Code actions and lenses call the server's own. */

import * as vscode from "vscode";
import { DOCUMENTS, type View } from "./protocol";
import type { Server } from "./server";

type Action = (uri: string, selection: vscode.Selection) => Promise<void>;

export function registerCommands(server: Server): vscode.Disposable[] {
  let lastInput = "";

  const generateFromInput: Action = async (uri) => {
    const text = await vscode.window.showInputBox({
      prompt: "The logical form to generate from",
      placeHolder: "see(mary, john)",
      value: lastInput,
    });
    if (text) {
      lastInput = text;
      await server.execute("lrgen.generate", { uri, text });
    }
  };
  const generateFromSelection: Action = (uri, { start, end }) =>
    server.execute("lrgen.generate", { uri, range: { start: plain(start), end: plain(end) } });
  const show =
    (what: View): Action =>
    (uri) =>
      server.execute("lrgen.show", { uri, what });

  return [
    onGrammar("lrgen.generateFromSelection", generateFromSelection),
    onGrammar("lrgen.generateFromInput", generateFromInput),
    onGrammar("lrgen.showInverted", show("inverted")),
    onGrammar("lrgen.showStates", show("states")),
    onGrammar("lrgen.openReport", show("report")),
    vscode.commands.registerCommand("lrgen.restart", () => server.restart()),
  ];
}

function onGrammar(command: string, action: Action): vscode.Disposable {
  return vscode.commands.registerCommand(command, async (clicked?: unknown) => {
    // A button or a menu names its document, which need not be the active one.
    const editor = [vscode.window.activeTextEditor, ...vscode.window.visibleTextEditors].find(
      (visible) =>
        !(clicked instanceof vscode.Uri) || visible?.document.uri.toString() === clicked.toString(),
    );
    if (editor && vscode.languages.match(DOCUMENTS, editor.document)) {
      await action(editor.document.uri.toString(), editor.selection);
    } else {
      void vscode.window.showInformationMessage("lrgen: open a grammar first.");
    }
  });
}

function plain({ line, character }: vscode.Position): object {
  return { line, character };
}
