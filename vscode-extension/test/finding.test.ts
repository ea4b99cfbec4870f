import assert from "node:assert/strict";
import * as fs from "node:fs";
import { tmpdir } from "node:os";
import * as path from "node:path";
import { after, test } from "node:test";
import { findServer, type Search } from "../src/finding";

const root = fs.mkdtempSync(path.join(tmpdir(), "lrgen-finding-"));
after(() => {
  fs.rmSync(root, { recursive: true });
});

function program(name: string, mode = 0o755): string {
  const file = path.join(root, name);
  fs.mkdirSync(path.dirname(file), { recursive: true });
  fs.writeFileSync(file, "", { mode });
  return file;
}

const project = path.join(root, "my project");
const local = program("my project/.venv/bin/lrgen-lsp");
const custom = program("my project/tools/server");
const global = program("my project tools/lrgen-lsp");

function find(changes: Partial<Search>): string {
  const usual = { configured: "", folders: [project], trusted: true };
  const finding = findServer({ ...usual, searchPath: path.dirname(global), ...changes });
  return "program" in finding ? finding.program : finding.problem;
}

test("the project's environment comes before PATH", () => {
  assert.equal(find({}), local);
  assert.equal(find({ folders: [root] }), global);
});

test("the setting comes first, as a path or as a name", () => {
  for (const configured of [custom, "tools/server", "${workspaceFolder}/tools/server"]) {
    assert.equal(find({ configured }), custom);
  }
  assert.equal(find({ configured: "lrgen-lsp" }), global);
});

test("a setting that names no program is reported, not passed over", () => {
  for (const configured of [project, program("plain", 0o644), "absent"]) {
    assert.equal(
      find({ configured }),
      `lrgen.server.path is "${configured}", which is not a program.`,
    );
  }
});

test("nothing inside an untrusted workspace is chosen", () => {
  assert.equal(find({ trusted: false }), global);
  assert.match(find({ trusted: false, searchPath: path.dirname(local) }), /^Trust this/);
  assert.match(find({ trusted: false, configured: "tools/server" }), /^Trust this/);
});

test("relative entries of PATH are ignored", () => {
  const searchPath = path.relative(process.cwd(), path.dirname(global));
  assert.match(find({ folders: [], searchPath }), /not found.*pipx install/);
});
