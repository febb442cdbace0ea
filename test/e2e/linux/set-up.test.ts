import { chmodSync, existsSync, mkdirSync, readdirSync, symlinkSync } from "node:fs";
import { expect, test } from "vitest";
import { fixture } from "../../../scripts/fixtures.js";
import { eventually, sandbox } from "../support/sandbox.js";

/** A PATH with only the named tools. */
function pathWith(box, tools) {
  mkdirSync(box.path("bin"));
  for (const tool of tools) symlinkSync(`/usr/bin/${tool}`, box.path(`bin/${tool}`));
  return { PATH: box.path("bin"), CONTAP_CACHE: box.path("cache") };
}

test.each([
  [[], /"wine" is needed.*apt-get install wine wine64 wine32:i386/],
  [["wine", "wineserver", "flock", "cat"], /"pip3" is needed.*apt-get install python3-pip/],
])("with only the tools %j, the missing one is named with the command that installs it", async (tools, message) => {
  const box = sandbox();
  const { status, stderr } = await box.contap(["run", "actor.exe"], { env: pathWith(box, tools) });
  expect(stderr).toMatch(message);
  expect(status).toBe(125);
});

test("a download with the wrong checksum is refused and discarded", async () => {
  const box = sandbox();
  const env = pathWith(box, ["wine", "wineserver", "flock", "cat", "mvn"]);
  box.write("bin/pip3", "#!/bin/sh\necho tampered > frida.whl\n");
  chmodSync(box.path("bin/pip3"), 0o755);
  const { status, stdout } = await box.contap(["doctor"], { env });
  expect(stdout).toMatch(/Downloading Frida.*\nFAILED .*has the checksum \w{64}, not 4bcf171a/);
  expect(status).toBe(125);
  expect(readdirSync(box.path("cache"))).toEqual(["setup.lock"]);
});

test("the native driver without its binding says what to do", async () => {
  const { status, stderr } = await sandbox().contap(["run", "actor.exe"], { env: { CONTAP_DRIVER: "native" } });
  expect(stderr).toMatch(/^contap: [^\n]*unset CONTAP_DRIVER[^\n]*\n$/);
  expect(status).toBe(125);
});

test("after an interrupted set-up, two at once both succeed and leave nothing half made", {
  timeout: 600_000,
}, async () => {
  const box = sandbox();
  const options = { env: { CONTAP_CACHE: box.path("cache") }, timeout: 500_000 };
  const interrupted = box.contap(["doctor"], options);
  await eventually(interrupted.stdout).toContain("Downloading Python");
  interrupted.child.kill("SIGKILL");
  await interrupted;
  expect(existsSync(box.path("cache/frida-17.18.0"))).toBe(false);

  const both = await Promise.all([1, 2].map(() => box.contap(["run", fixture("hello")], options)));
  await box.start("wineserver", ["-k"], { env: { WINEPREFIX: box.path("cache/prefix"), TMPDIR: undefined } });
  expect(both).toMatchObject(Array(2).fill({ status: 0, stdout: "кошка 日本国\n", stderr: "" }));
  expect(readdirSync(box.path("cache")).sort()).toEqual(["frida-17.18.0", "prefix", "prefix.lock", "setup.lock"]);
});
