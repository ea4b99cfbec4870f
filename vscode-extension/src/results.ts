import * as vscode from "vscode";
import { withContentPolicy } from "./policy";
import type { Listing, Sentences, View } from "./protocol";
import { describeSentences } from "./wording";

const SCHEME = "lrgen";
const TABS: Record<Exclude<View, "report">, string> = {
  normal: "Normal form",
  inverted: "Inverted grammar",
  states: "States",
  tables: "Tables",
};

/** Shows results beside the grammar, which keeps the focus. Each kind reuses one tab. */
export class Results implements vscode.TextDocumentContentProvider, vscode.Disposable {
  private readonly texts = new Map<string, string>();
  private readonly changed = new vscode.EventEmitter<vscode.Uri>();
  readonly onDidChange = this.changed.event;
  private readonly provider = vscode.workspace.registerTextDocumentContentProvider(SCHEME, this);
  private report: vscode.WebviewPanel | undefined;

  provideTextDocumentContent(uri: vscode.Uri): string {
    return this.texts.get(uri.path) ?? "";
  }

  async showSentences(result: Sentences): Promise<void> {
    await this.showText("Sentences", describeSentences(result), "lrgen-sentences");
  }

  async showListing(view: View, listing: Listing): Promise<void> {
    if (view === "report") {
      this.showReport(listing);
    } else {
      await this.showText(TABS[view], `% ${listing.title}\n\n${listing.text}`, "dcg");
    }
  }

  private async showText(tab: string, text: string, language: string): Promise<void> {
    const uri = vscode.Uri.from({ scheme: SCHEME, path: tab });
    this.texts.set(uri.path, text);
    this.changed.fire(uri);
    const document = await vscode.workspace.openTextDocument(uri);
    await vscode.languages.setTextDocumentLanguage(document, language);
    await vscode.window.showTextDocument(uri, {
      viewColumn: vscode.ViewColumn.Beside,
      preserveFocus: true,
      selection: new vscode.Range(0, 0, 0, 0),
    });
  }

  private showReport({ title, text }: Listing): void {
    if (this.report) {
      this.report.title = title;
      this.report.reveal(undefined, true);
    } else {
      this.report = vscode.window.createWebviewPanel(
        "lrgen.report",
        title,
        { viewColumn: vscode.ViewColumn.Beside, preserveFocus: true },
        { enableScripts: false, enableFindWidget: true, localResourceRoots: [] },
      );
      this.report.onDidDispose(() => (this.report = undefined));
    }
    this.report.webview.html = withContentPolicy(text);
  }

  dispose(): void {
    this.provider.dispose();
    this.changed.dispose();
    this.report?.dispose();
  }
}
