// @ts-check
// Compiles models with the WebAssembly build of MiniZinc that the npm package `minizinc` holds.
//
// Usage: node compile.js PACKAGE LIBRARY MODEL.mzn...
// Beside each model it writes the compiler's messages as MODEL.err, and MODEL.fzn if the model compiles.

const { webcrypto: crypto } = require("node:crypto");
const fs = require("node:fs");
const path = require("node:path");
const vm = require("node:vm");

/** @typedef {{ type: string, code?: number, stderr?: string, message?: string, outputFiles?: Record<string, string | null> }} Reply */

/**
 * Starts the package's web worker, since its Node entry wants a native executable.
 * @param {string} dist
 * @returns {Promise<(data: object) => Promise<Reply>>}
 */
async function startWorker(dist) {
  /** @type {(event: { data: object }) => void} */
  let deliver = () => {};
  /** @type {(reply: Reply) => void} */
  let answer = () => {};
  const scope = {
    WorkerGlobalScope: class {},
    location: { href: "file:///", pathname: "/" },
    fetch: async (/** @type {string} */ name) =>
      new Response(fs.readFileSync(path.join(dist, name)), { headers: { "content-type": "application/wasm" } }),
    addEventListener: (/** @type {string} */ _, /** @type {typeof deliver} */ listener) => (deliver = listener),
    postMessage: (/** @type {Reply} */ reply) => answer(reply),
    ...{ URL, TextDecoder, WebAssembly, console, crypto, performance, setTimeout, clearTimeout },
  };
  const source = fs.readFileSync(path.join(dist, "minizinc-worker.js"), "utf8");
  vm.runInNewContext(source, Object.assign(scope, { self: scope }));
  /** @type {(data: object) => Promise<Reply>} */
  const ask = (data) =>
    new Promise((resolve) => {
      // The worker ends each exchange by saying that it is ready.
      /** @type {Reply} */
      let last = { type: "ready" };
      answer = (reply) => (reply.type === "ready" ? resolve(last) : (last = reply));
      deliver({ data });
    });
  await ask({ wasmURL: "minizinc.wasm", dataURL: "minizinc.data" });
  return ask;
}

async function main() {
  const [folder, library, ...models] = process.argv.slice(2);
  const ask = await startWorker(path.join(folder, "dist"));
  /** @type {Record<string, string>} */
  const files = {};
  for (const name of fs.readdirSync(library)) {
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
