import * as vscode from "vscode";
import { DOCUMENTS, type Status } from "./protocol";
import { describeStatus } from "./wording";

/** The active grammar's lookahead, states and conflicts, or why there is no server. */
export class StatusItem implements vscode.Disposable {
  private readonly item = vscode.window.createStatusBarItem(
    "status",
    vscode.StatusBarAlignment.Left,
  );
  private readonly statuses = new Map<string, Status>();
  private problem: string | undefined;
  private readonly resources = vscode.Disposable.from(
    this.item,
    vscode.window.onDidChangeActiveTextEditor(() => {
      this.render();
    }),
    vscode.workspace.onDidCloseTextDocument(({ uri }) => {
      this.statuses.delete(uri.toString());
      this.render();
    }),
  );

  constructor() {
    this.item.name = "lrgen";
  }

  update(status: Status): void {
    this.statuses.set(vscode.Uri.parse(status.uri).toString(), status);
    this.render();
  }

  /** Forgets what the last server said. `problem` is why no server runs now. */
  reset(problem?: string): void {
    this.statuses.clear();
    this.problem = problem;
    this.render();
  }

  private render(): void {
    const document = vscode.window.activeTextEditor?.document;
    const status = document && this.statuses.get(document.uri.toString());
    if (this.problem !== undefined && document && vscode.languages.match(DOCUMENTS, document)) {
      this.show(
        "$(warning) lrgen: no server",
        `${this.problem}\nClick to try again.`,
        "lrgen.restart",
      );
    } else if (status) {
      this.show(`lrgen: ${describeStatus(status)}`, "Show the states", "lrgen.showStates");
    } else {
      this.item.hide();
    }
  }

  private show(text: string, tooltip: string, command: string): void {
    Object.assign(this.item, { text, tooltip, command });
    this.item.show();
  }

  dispose(): void {
    this.resources.dispose();
  }
}
