import { Command } from "commander";
import { expect, test } from "vitest";
import { addFlags, nameFlag } from "../../host/cli/flags.js";
import { checkOptions } from "../../host/options/check.js";
import { GROUPS, OPTIONS } from "../../host/options/commands.js";

test.each([
  [{ encoding: "klingon" }, "--encoding"],
  [{ format: "pdf" }, "--format"],
  [{ eol: "cr" }, "--eol"],
  [{ maxSize: 0 }, "--max-size"],
  [{ logs: [""] }, "empty"],
])("the options %j are a usage error", (options, word) => {
  expect(() => checkOptions(OPTIONS.render, options, nameFlag)).toThrow(
    expect.objectContaining({ code: "usage", message: expect.stringContaining(word) }),
  );
});

test("flags fill the options that they are declared for", () => {
  const command = new Command().exitOverride();
  const options = addFlags(command, OPTIONS.run);
  const words = "--log a --log b --idle-timeout 1s --no-pause --metric x=1=2 --metric y=3";
  command.parse(words.split(" "), { from: "user" });
  expect(options).toEqual({ logs: ["a", "b"], idleTimeout: "1s", noPause: true, metrics: { x: "1=2", y: "3" } });
});

test("an option has help exactly if it is under a heading of --help", () => {
  const flagged = Object.values(GROUPS).flatMap(Object.keys);
  for (const [key, { help }] of Object.values(OPTIONS).flatMap(Object.entries)) {
    expect(help !== undefined, key).toBe(flagged.includes(key));
  }
});
