// @ts-check
// Compiles models with the WebAssembly build of MiniZinc that the npm package `minizinc` holds.
//
// Usage: node compile.js PACKAGE LIBRARY MODEL.mzn...
// Beside each model it writes the compiler's messages as MODEL.err, and MODEL.fzn if the model compiles.

const fs = require("node:fs");
const path = require("node:path");
const { startWorker } = require("./worker.js");

async function main() {
  const [folder, library, ...models] = process.argv.slice(2);
  const ask = await startWorker(path.join(folder, "dist"));
  /** @type {Record<string, string>} */
  const files = {};
  for (const name of fs.readdirSync(library, { recursive: true, encoding: "utf8" })) {
    if (!name.endsWith(".mzn")) continue;
    files[`lib/${name}`] = fs.readFileSync(path.join(library, name), "utf8");
  }
  const flags = "-c --solver org.minizinc.mzn-fzn -G /minizinc/lib --no-output-ozn";
  for (const model of models) {
    files["model.mzn"] = fs.readFileSync(model, "utf8");
    const reply = await ask({ args: [...flags.split(" "), "model.mzn"], files, outputFiles: ["model.fzn"] });
    const compiled = reply.code === 0 && reply.outputFiles?.["model.fzn"];
    const stem = model.replace(/\.mzn$/, "");
    fs.writeFileSync(`${stem}.err`, reply.stderr ?? reply.message ?? "");
    if (compiled) fs.writeFileSync(`${stem}.fzn`, compiled);
  }
}

main();
