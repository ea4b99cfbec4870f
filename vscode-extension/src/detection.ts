/** Whether a `.cfg` file is one of NLTK's grammars. Most files of that name hold settings. */
export function looksLikeGrammar(text: string): boolean {
  const first = /^[ \t]*[^\s#].*/m.exec(text)?.[0] ?? "";
  return /^\s*(%\s*start\s|[\p{L}\p{N}_/^<>-]+\s*->)/u.test(first);
}
