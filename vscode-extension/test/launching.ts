/** Real VS Code, as code-server in Chromium, with the packaged extension installed. */

import assert from "node:assert/strict";
import { execFileSync, spawn } from "node:child_process";
import * as fs from "node:fs";
import { tmpdir } from "node:os";
import * as path from "node:path";
import { chromium } from "playwright-core";
import { EXTENSION, REPOSITORY } from "./paths";
import { PATIENCE, Workbench } from "./workbench";

const SETTINGS = {
  "chat.commandCenter.enabled": false,
  "editor.minimap.enabled": false,
  "editor.quickSuggestions": { other: "off", comments: "off", strings: "off" },
  "editor.scrollBeyondLastLine": false,
  "editor.suggestOnTriggerCharacters": false,
  "extensions.autoCheckUpdates": false,
  "files.autoSave": "off",
  "git.enabled": false,
  "remote.autoForwardPorts": false,
  "security.workspace.trust.startupPrompt": "never",
  "workbench.colorTheme": "Default Dark Modern",
  "workbench.startupEditor": "none",
};

export interface Setup {
  /** The workspace's files, by name. The first is opened. */
  files: Record<string, string>;
  /** The workspace gets a `.venv` with the server, unless this is false. */
  server?: boolean;
  trusted?: boolean;
  settings?: object;
  viewport?: { width: number; height: number };
  scale?: number;
}

/** Opens a new workspace, runs `use`, and leaves no process or file behind. */
export async function withWorkbench(
  setup: Setup,
  use: (workbench: Workbench) => Promise<void>,
): Promise<void> {
  const home = fs.realpathSync(fs.mkdtempSync(path.join(tmpdir(), "lrgen-vscode-")));
  const folder = path.join(home, "my grammars");
  writeFiles(folder, setup.files);
  const settings = JSON.stringify({ ...SETTINGS, ...setup.settings });
  writeFiles(home, { "data/User/settings.json": settings });
  if (setup.server !== false) {
    installServer(folder);
  }
  const server = startCodeServer(home, setup.trusted !== false);
  try {
    await browse(await server.address, folder, setup, use);
  } finally {
    server.stop();
    fs.rmSync(home, { recursive: true, force: true, maxRetries: 10 });
  }
}

export function installServer(folder: string): void {
  const program = ".venv/bin/lrgen-lsp";
  fs.mkdirSync(path.dirname(path.join(folder, program)), { recursive: true });
  fs.symlinkSync(path.join(REPOSITORY, program), path.join(folder, program));
}

export function writeFiles(folder: string, files: Record<string, string>): void {
  for (const [name, text] of Object.entries(files)) {
    const file = path.join(folder, name);
    fs.mkdirSync(path.dirname(file), { recursive: true });
    fs.writeFileSync(file, text, { mode: text.startsWith("#!") ? 0o755 : 0o644 });
  }
}

function startCodeServer(home: string, trusted: boolean) {
  const installer = path.join(EXTENSION, "scripts/install-code-server.sh");
  const command = [
    execFileSync(installer, { encoding: "utf8" }).trim(),
    ...["--user-data-dir", path.join(home, "data")],
    ...["--extensions-dir", path.join(home, "extensions")],
    ...["--disable-telemetry", "--disable-update-check", "--disable-proxy"],
  ];
  const bare = searchPath().filter((folder) => !fs.existsSync(path.join(folder, "lrgen-lsp")));
  const env = { HOME: home, TMPDIR: home, PATH: bare.join(":"), EXTENSIONS_GALLERY: "{}" };
  const install = [...command, "--install-extension", path.join(EXTENSION, "lrgen.vsix")];
  execFileSync(process.execPath, install, { env, timeout: PATIENCE });

  command.push("--auth", "none", "--bind-addr", "127.0.0.1:0");
  if (trusted) {
    command.push("--disable-workspace-trust");
  }
  // Language servers outlive the browser, so code-server gets a process group to end as one.
  const child = spawn(process.execPath, command, { env, detached: true, stdio: "pipe" });
  const interrupt = () => process.exit(1);
  const stop = () => {
    process.off("exit", stop).off("SIGINT", interrupt).off("SIGTERM", interrupt);
    endGroup(child.pid);
  };
  process.on("exit", stop).on("SIGINT", interrupt).on("SIGTERM", interrupt);

  const address = new Promise<string>((resolve, reject) => {
    let log = "";
    const read = (data: Buffer) => {
      log += data.toString();
      const found = /listening on (http:\/\/127\.0\.0\.1:\d+)\//.exec(log)?.[1];
      if (found) {
        resolve(found);
      }
    };
    const fail = () => {
      reject(new Error(`code-server did not start:\n${log}`));
    };
    child.stdout.on("data", read);
    child.stderr.on("data", read);
    child.on("exit", fail);
    setTimeout(fail, PATIENCE).unref();
  });
  return { address, stop };
}

function endGroup(leader: number | undefined): void {
  try {
    if (leader !== undefined) {
      process.kill(-leader, "SIGKILL");
    }
  } catch (error) {
    assert.equal((error as NodeJS.ErrnoException).code, "ESRCH");
  }
}

async function browse(
  address: string,
  folder: string,
  setup: Setup,
  use: (workbench: Workbench) => Promise<void>,
): Promise<void> {
  const browser = await chromium.launch({
    executablePath: findChromium(),
    args: [
      "--disable-background-networking",
      "--disable-quic",
      "--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE 127.0.0.1",
    ],
    timeout: PATIENCE,
  });
  try {
    const viewport = setup.viewport ?? { width: 1500, height: 950 };
    const page = await browser.newPage({ viewport, deviceScaleFactor: setup.scale ?? 1 });
    page.setDefaultTimeout(PATIENCE);
    const first = path.join(folder, Object.keys(setup.files)[0] ?? "");
    const uri = encodeURI(`vscode-remote://${new URL(address).host}${first}`);
    const payload = JSON.stringify([["openFile", uri]]);
    try {
      await page.goto(`${address}/?${new URLSearchParams({ folder, payload }).toString()}`);
      await page.locator(".editor-group-container .view-line").first().waitFor();
      await use(new Workbench(page, folder));
    } catch (error) {
      const picture = path.join(EXTENSION, "build", `failure-${Date.now()}.png`);
      await page.screenshot({ path: picture });
      console.error(`The window at the failure: ${picture}`);
      throw error;
    }
  } finally {
    await browser.close();
  }
}

function findChromium(): string {
  const name = process.env.CHROMIUM ?? "chromium";
  return (
    searchPath()
      .map((folder) => path.resolve(folder, name))
      .find(fs.existsSync) ?? name
  );
}

function searchPath(): string[] {
  return (process.env.PATH ?? "").split(path.delimiter);
}
