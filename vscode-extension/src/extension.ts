import * as vscode from "vscode";
import { registerCommands } from "./commands";
import { Results } from "./results";
import { Server } from "./server";
import { StatusItem } from "./status";

let running: Server | undefined;

export function activate(context: vscode.ExtensionContext): void {
  const results = new Results();
  const status = new StatusItem();
  const log = vscode.window.createOutputChannel("lrgen");
  const server = (running = new Server(results, status, log));
  context.subscriptions.push(
    results,
    status,
    log,
    ...registerCommands(server),
    vscode.workspace.onDidGrantWorkspaceTrust(() => server.restart()),
    vscode.workspace.onDidChangeConfiguration(async (change) => {
      if (change.affectsConfiguration("lrgen.server.path")) {
        await server.restart();
      } else if (change.affectsConfiguration("lrgen.lookahead")) {
        await server.sendSettings();
      }
    }),
  );
  void server.restart();
}

export async function deactivate(): Promise<void> {
  await running?.stop();
}
