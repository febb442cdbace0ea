// Spinners that are wider than the window or have several rows, with messages above them.

import ora from "ora";

for (const name of ["alpha", "beta", "gamma", "delta"]) {
  const spinner = ora({ discardStdin: false }).start();
  for (let step = 0; step < 6; step++) {
    spinner.text = `fetching ${name} ${"/very/long/path".repeat(step * 2)}${step % 3 === 2 ? `\nstep ${step}` : ""}`;
    spinner.render();
    if (step === 2) console.log(`note about ${name}`);
  }
  if (name === "beta") spinner.fail(`ERROR ${name}: checksum mismatch`);
  else spinner.succeed(`${name} fetched`);
}
console.log("all done");
