import * as vscode from "vscode";
import {
  DidChangeConfigurationNotification,
  ExecuteCommandRequest,
  LanguageClient,
  RevealOutputChannelOn,
  State,
} from "vscode-languageclient/node";
import { LoadedFiles } from "./buffers";
import { findServer } from "./finding";
import { DOCUMENTS, type Listing, type Sentences, type Status, type View } from "./protocol";
import type { Results } from "./results";
import type { StatusItem } from "./status";
import { withoutLinks } from "./wording";

/** The connection to lrgen-lsp. */
export class Server {
  private client: LanguageClient | undefined;
  private loadedFiles: LoadedFiles | undefined;
  private restarted = Promise.resolve();
  private request: vscode.CancellationTokenSource | undefined;

  constructor(
    private readonly results: Results,
    private readonly status: StatusItem,
    private readonly log: vscode.OutputChannel,
  ) {}

  /** Restarts queue up, so that two servers never run at once. */
  restart(): Promise<void> {
    this.restarted = this.restarted.then(async () => {
      await this.stop();
      await this.start();
    });
    return this.restarted;
  }

  async stop(): Promise<void> {
    const client = this.client;
    this.client = undefined;
    this.loadedFiles?.dispose();
    // This fails if the server has died or hangs. The client ends the process either way.
    await client?.dispose().catch((error: unknown) => {
      this.log.appendLine(messageOf(error));
    });
  }

  async sendSettings(): Promise<void> {
    await this.restarted;
    if (this.client?.isRunning()) {
      const parameters = { settings: { lrgen: settings() } };
      await this.client.sendNotification(DidChangeConfigurationNotification.type, parameters);
    }
  }

  /** Runs one of the server's commands and shows its result. A later command cancels it. */
  async execute(command: string, argument: object): Promise<void> {
    await (this.client?.isRunning() ? this.restarted : this.restart());
    if (!this.client?.isRunning()) {
      return;
    }
    this.request?.cancel();
    const { token } = (this.request = new vscode.CancellationTokenSource());
    const parameters = { command, arguments: [argument] };
    const answer = this.client.sendRequest(ExecuteCommandRequest.type, parameters, token);
    const progress = { location: vscode.ProgressLocation.Window, title: "lrgen" };
    try {
      const result: unknown = await vscode.window.withProgress(progress, () => answer);
      if (result && !token.isCancellationRequested) {
        await this.display(command, argument, result);
      }
    } catch (error) {
      if (!token.isCancellationRequested) {
        void vscode.window.showErrorMessage(withoutLinks(`lrgen: ${messageOf(error)}`));
      }
    }
  }

  private async display(command: string, argument: object, result: unknown): Promise<void> {
    if (command === "lrgen.show") {
      await this.results.showListing((argument as { what: View }).what, result as Listing);
    } else if (command === "lrgen.generate" || command === "lrgen.paraphrase") {
      await this.results.showSentences(result as Sentences);
    }
  }

  private async start(): Promise<void> {
    const finding = findServer({
      configured:
        vscode.workspace.getConfiguration("lrgen").get<string | null>("server.path") ?? "",
      folders: (vscode.workspace.workspaceFolders ?? []).map((folder) => folder.uri.fsPath),
      trusted: vscode.workspace.isTrusted,
      searchPath: process.env.PATH ?? "",
    });
    if ("problem" in finding) {
      this.status.reset(finding.problem);
      void offerSettings(finding.problem);
      return;
    }
    this.status.reset();
    this.log.appendLine(`Starting ${finding.program}`);
    this.client = this.connect(finding.program);
    try {
      await this.client.start();
    } catch (error) {
      this.status.reset(`${finding.program} did not start: ${messageOf(error)}`);
    }
  }

  private connect(program: string): LanguageClient {
    const client = new LanguageClient(
      "lrgen",
      "lrgen",
      { command: program },
      {
        documentSelector: DOCUMENTS,
        initializationOptions: () => ({ ...settings(), showsResults: true }),
        outputChannel: this.log,
        revealOutputChannelOn: RevealOutputChannelOn.Never,
        middleware: {
          executeCommand: (command, [argument]) => this.execute(command, argument as object),
          // A rename can reach into grammars that are not open, and so into unsent text.
          provideRenameEdits: async (document, position, name, token, next) => {
            for (;;) {
              const edit = await next(document, position, name, token);
              if (!edit || !this.loadedFiles?.send(edit.entries().map(([uri]) => uri))) {
                return edit;
              }
            }
          },
        },
      },
    );
    client.onNotification("lrgen/status", (status: Status) => {
      this.status.update(status);
    });
    client.onNotification("lrgen/files", ({ uris }: { uris: string[] }) => {
      this.loadedFiles?.follow(uris);
    });
    client.onDidChangeState(({ newState }) => {
      if (client === this.client) {
        // The client forgets what it was sending when a crashed server starts again.
        this.loadedFiles?.dispose();
        this.loadedFiles = newState === State.Running ? new LoadedFiles(client) : undefined;
        const stopped = newState === State.Stopped;
        this.status.reset(
          stopped ? "The server stopped. See the lrgen output channel." : undefined,
        );
      }
    });
    return client;
  }
}

function settings(): { lookahead: number | null; prose: boolean } {
  const given = vscode.workspace.getConfiguration("lrgen");
  return { lookahead: given.get("lookahead", null), prose: given.get("prose", false) };
}

async function offerSettings(problem: string): Promise<void> {
  const [retry, open] = ["Try Again", "Open Settings"];
  const choice = await vscode.window.showWarningMessage(withoutLinks(problem), retry, open);
  if (choice === retry) {
    await vscode.commands.executeCommand("lrgen.restart");
  } else if (choice === open) {
    await vscode.commands.executeCommand("workbench.action.openSettings", "lrgen.server.path");
  }
}

function messageOf(error: unknown): string {
  return error instanceof Error ? error.message : String(error);
}
