// Redirects the same program without contap and with it.

import { fixture } from "./fixtures.js";
import { workspace } from "./workspace.js";

const work = workspace();
/** @param {string} command */
const show = (command) => {
  const text = work.read("out.txt");
  console.log(`\n> ${command}\nout.txt has ${Buffer.byteLength(text)} bytes${text && `: ${text.trimEnd()}`}`);
};

await work.bare(fixture("hello"), []);
show("hello.exe > out.txt");
const { status } = await work.contap(["run", fixture("hello")]);
show("contap run hello.exe > out.txt");
process.exitCode = status ?? 1;
