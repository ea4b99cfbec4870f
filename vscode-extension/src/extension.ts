import * as vscode from "vscode";
import { registerCommands } from "./commands";
import { looksLikeGrammar } from "./detection";
import { DOCUMENTS } from "./protocol";
import { Results } from "./results";
import { Server } from "./server";
import { StatusItem } from "./status";

const SETTINGS_FILES = ["ini", "properties"].map((language) => ({ language, pattern: "**/*.cfg" }));

let running: Server | undefined;

export function activate(context: vscode.ExtensionContext): void {
  const results = new Results();
  const status = new StatusItem();
  const log = vscode.window.createOutputChannel("lrgen");
  const server = (running = new Server(results, status, log));
  let isWanted = false;
  // A file of settings activates the extension too, in case it is a grammar. That starts no server.
  const notice = (document: vscode.TextDocument) => {
    if (vscode.languages.match(SETTINGS_FILES, document) && looksLikeGrammar(document.getText())) {
      void vscode.languages.setTextDocumentLanguage(document, "fcfg");
    } else if (!isWanted && vscode.languages.match(DOCUMENTS, document)) {
      isWanted = true;
      void server.restart();
    }
  };
  context.subscriptions.push(
    vscode.workspace.onDidOpenTextDocument(notice),
    results,
    status,
    log,
    ...registerCommands(server),
    vscode.workspace.onDidGrantWorkspaceTrust(() => isWanted && server.restart()),
    vscode.workspace.onDidChangeConfiguration(async (change) => {
      if (isWanted && change.affectsConfiguration("lrgen.server.path")) {
        await server.restart();
      } else if (change.affectsConfiguration("lrgen")) {
        await server.sendSettings();
      }
    }),
  );
  vscode.workspace.textDocuments.forEach(notice);
}

export async function deactivate(): Promise<void> {
  await running?.stop();
}
