/** The server's results as text. */

import type { Sentences, Status } from "./protocol";

export function describeSentences({ title, sentences, more, reason, lfs }: Sentences): string {
  const paragraphs = [[title]];
  if (lfs?.length) {
    paragraphs.push([`${count(lfs.length, "logical form")}:`, ...lfs.map(indent)]);
  }
  if (sentences.length > 0) {
    const amount = count(sentences.length, "sentence");
    paragraphs.push([
      more ? `${amount}, and there are more:` : `${amount}:`,
      ...sentences.map(indent),
    ]);
  } else {
    paragraphs.push(reason ? ["No sentence:", indent(reason)] : ["No sentence."]);
  }
  return paragraphs.map((lines) => lines.join("\n") + "\n").join("\n");
}

export function describeStatus({ lookahead, states, conflicts }: Status): string {
  const parts = [`lookahead ${lookahead}`, states === null ? "no tables" : count(states, "state")];
  if (conflicts !== null) {
    parts.push(count(conflicts, "conflict"));
  }
  return parts.join(" · ");
}

/** Notifications turn `[label](command:...)` into a link, and have no escape for it. */
export function withoutLinks(message: string): string {
  return message.replaceAll("](", "]\u200b(");
}

function count(amount: number, noun: string): string {
  return `${amount.toLocaleString("en")} ${noun}${amount === 1 ? "" : "s"}`;
}

function indent(line: string): string {
  return `  ${line}`;
}
