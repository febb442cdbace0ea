// A list that grows, changes its words and shrinks, and a message that is kept above it.

import logUpdate from "log-update";

const NAMES = ["parse", "check", "build", "link", "test", "pack"];

console.log("starting");
for (let step = 0; step <= 24; step++) {
  const tasks = NAMES.slice(0, (step >> 2) + 1).map((name, index) => {
    const done = step >= 4 * (index + 1);
    return done ? `${name}: finished` : `${name}: running ${"#".repeat(30 * (step % 4))}`;
  });
  if (step === 13) logUpdate.persist("half way");
  logUpdate([`step ${step}`, ...tasks].join("\n"));
}
logUpdate.done();
console.log("all done");
