/** Where the server is. */

import { accessSync, constants, statSync } from "node:fs";
import { homedir } from "node:os";
import * as path from "node:path";

const WINDOWS = process.platform === "win32";
const PROGRAM = "lrgen-lsp";
const ENVIRONMENTS = [".venv", "venv"].map((name) => path.join(name, WINDOWS ? "Scripts" : "bin"));
const INSTALL =
  'Install it with "pipx install ." in a clone of lrgen, or with "pipx install" and an lrgen ' +
  "wheel. If it is installed already, set lrgen.server.path.";

export interface Search {
  /** The setting `lrgen.server.path`. */
  configured: string;
  folders: string[];
  trusted: boolean;
  /** The value of PATH. */
  searchPath: string;
}

export type Finding = { program: string } | { problem: string };

export function findServer(search: Search): Finding {
  const found = candidates(search)
    .flatMap((file) => (WINDOWS ? [`${file}.exe`, file] : [file]))
    .filter(isProgram);
  const program = found.find(
    (file) => search.trusted || !search.folders.some((folder) => contains(folder, file)),
  );
  if (program !== undefined) {
    return { program };
  }
  if (found.length > 0) {
    return { problem: `Trust this workspace to run its ${PROGRAM}, or install one outside it.` };
  }
  if (search.configured) {
    return { problem: `lrgen.server.path is "${search.configured}", which is not a program.` };
  }
  return { problem: `The language server ${PROGRAM} was not found. ${INSTALL}` };
}

function candidates({ configured, folders, searchPath }: Search): string[] {
  // A relative entry would mean whichever folder the editor happens to be in.
  const onPath = searchPath.split(path.delimiter).filter((folder) => path.isAbsolute(folder));
  if (!configured) {
    const local = folders.flatMap((folder) => ENVIRONMENTS.map((bin) => path.join(folder, bin)));
    return [...local, ...onPath].map((folder) => path.join(folder, PROGRAM));
  }
  const file = configured.replace(/^~(?=[/\\])/, homedir).replace(/^\$\{workspaceFolder\}/, ".");
  if (path.isAbsolute(file)) {
    return [file];
  }
  return (path.basename(file) === file ? onPath : folders).map((folder) => path.join(folder, file));
}

function isProgram(file: string): boolean {
  try {
    accessSync(file, constants.X_OK);
    return statSync(file).isFile();
  } catch {
    return false;
  }
}

function contains(folder: string, file: string): boolean {
  const route = path.relative(folder, file);
  return route.split(path.sep)[0] !== ".." && !path.isAbsolute(route);
}
