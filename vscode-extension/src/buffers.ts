import { existsSync, realpathSync } from "node:fs";
import * as vscode from "vscode";
import { type LanguageClient, TextDocumentSyncKind } from "vscode-languageclient/node";
import { DOCUMENTS } from "./protocol";

/**
 * Sends the server the text of the files that grammars load, whatever their language. Otherwise it
 * would see only what is saved, and its edits would land in the wrong places.
 */
export class LoadedFiles implements vscode.Disposable {
  private loaded: vscode.Uri[] = [];
  private readonly sent = new Set<string>();
  private readonly listener = vscode.workspace.onDidOpenTextDocument(() => this.send(this.loaded));

  constructor(private readonly client: LanguageClient) {}

  follow(uris: string[]): void {
    this.loaded = uris.map((uri) => vscode.Uri.parse(uri));
    this.send(this.loaded);
  }

  /** Returns whether any of the files was open, and was not being sent yet. */
  send(uris: vscode.Uri[]): boolean {
    const wanted = new Set(uris.map(realPath));
    const unsent = vscode.workspace.textDocuments.filter(
      (document) =>
        document.uri.scheme === "file" &&
        !this.sent.has(document.uri.fsPath) &&
        !vscode.languages.match(DOCUMENTS, document) &&
        wanted.has(realPath(document.uri)),
    );
    for (const { uri } of unsent) {
      this.sent.add(uri.fsPath);
      this.synchronise(uri);
    }
    return unsent.length > 0;
  }

  /** Hover, completion and the rest stay with the file's own extension. */
  private synchronise(uri: vscode.Uri): void {
    const pattern = uri.fsPath.replaceAll("\\", "/").replace(/[*?[\]{}]/g, "?");
    const documentSelector = [{ scheme: "file", pattern }];
    const registerOptions = { documentSelector, syncKind: TextDocumentSyncKind.Full } as const;
    const registration = { id: uri.toString(), registerOptions };
    this.client.getFeature("textDocument/didOpen").register(registration);
    this.client.getFeature("textDocument/didChange").register(registration);
    this.client.getFeature("textDocument/didClose").register(registration);
  }

  dispose(): void {
    this.listener.dispose();
  }
}

function realPath({ fsPath }: vscode.Uri): string {
  return existsSync(fsPath) ? realpathSync(fsPath) : fsPath;
}
