import { readFileSync } from "node:fs";
import * as path from "node:path";

/** The tests run from `build/test`. */
export const EXTENSION = path.resolve(__dirname, "../..");
export const REPOSITORY = path.dirname(EXTENSION);

export function sampleGrammar(name: string): string {
  return readFileSync(path.join(REPOSITORY, "grammars", name), "utf8");
}
