// @ts-check
// Solves a model with a solver of the npm package `minizinc`, and prints what MiniZinc does.
//
// Usage: node solve.js PACKAGE MODEL.mzn FLAG...

const fs = require("node:fs");
const path = require("node:path");
const { startWorker } = require("../../flatzinc/tests/library/worker.js");

async function main() {
  const [folder, model, ...flags] = process.argv.slice(2);
  const ask = await startWorker(path.join(folder, "dist"));
  const reply = await ask({ args: [...flags, "model.mzn"], files: { "model.mzn": fs.readFileSync(model, "utf8") } });
  process.stdout.write(reply.stdout ?? "");
  process.stderr.write(reply.stderr ?? reply.message ?? "");
  process.exitCode = reply.code === 0 ? 0 : 1;
}

main();
