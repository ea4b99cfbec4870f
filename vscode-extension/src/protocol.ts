/** What lrgen-lsp adds to the Language Server Protocol. `docs/editors.md` is the reference. */

export const DOCUMENTS = ["dcg", "fcfg", "lrgen-examples"].flatMap((language) =>
  ["file", "untitled"].map((scheme) => ({ language, scheme })),
);

export type View = "normal" | "inverted" | "states" | "tables" | "report";

/** The result of `lrgen.generate` and `lrgen.paraphrase`. */
export interface Sentences {
  title: string;
  sentences: string[];
  more: boolean;
  reason: string | null;
  lfs?: string[];
}

/** The result of `lrgen.show`. */
export interface Listing {
  title: string;
  text: string;
}

/** The parameters of the notification `lrgen/status`. */
export interface Status {
  uri: string;
  lookahead: number;
  states: number | null;
  conflicts: number | null;
}
