import assert from "node:assert/strict";
import { test } from "node:test";
import { describeSentences, describeStatus, withoutLinks } from "../src/wording";

const NOTHING = { title: "f(x)", sentences: [], more: false, reason: null };

test("a list that was cut short says so", () => {
  assert.equal(
    describeSentences({ ...NOTHING, lfs: ["f(x)"], sentences: ["a", "b"], more: true }),
    "f(x)\n\n1 logical form:\n  f(x)\n\n2 sentences, and there are more:\n  a\n  b\n",
  );
});

test("the reason stands in for the sentences", () => {
  const text = describeSentences({ ...NOTHING, reason: "no rule says f" });
  assert.equal(text, "f(x)\n\nNo sentence:\n  no rule says f\n");
});

test("the status leaves out what is unknown", () => {
  const status = { uri: "", lookahead: 0, states: 20000, conflicts: 1 };
  assert.equal(describeStatus(status), "lookahead 0 · 20,000 states · 1 conflict");
  assert.equal(
    describeStatus({ ...status, states: null, conflicts: null }),
    "lookahead 0 · no tables",
  );
});

test("a message cannot hold a link", () => {
  assert.doesNotMatch(withoutLinks("[a](command:b) [c](command:d)"), /\]\(/);
});
