// @ts-check
// The WebAssembly build of MiniZinc that the npm package `minizinc` holds.

const { webcrypto: crypto } = require("node:crypto");
const fs = require("node:fs");
const path = require("node:path");
const vm = require("node:vm");

/** @typedef {{ code?: number, stdout?: string, stderr?: string, message?: string, outputFiles?: Record<string, string | null> }} Reply */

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

module.exports = { startWorker };
