/** The package as a user installs it, a static server, and a browser. */

import { execFileSync } from "node:child_process";
import { existsSync, mkdtempSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { createServer } from "node:http";
import { tmpdir } from "node:os";
import { delimiter, extname, join } from "node:path";
import { after } from "node:test";
import { fileURLToPath } from "node:url";
import { chromium, firefox } from "playwright-core";

export const ROOT = fileURLToPath(new URL("../..", import.meta.url));
const COMMAND = process.env.DEMON_COMMAND ?? "demon";
const TYPES = { ".html": "text/html", ".js": "text/javascript", ".css": "text/css", ".wasm": "application/wasm" };

export function scratch() {
  const folder = mkdtempSync(join(tmpdir(), "demon-"));
  after(() => rmSync(folder, { recursive: true }));
  return folder;
}

/** A project outside the checkout that has installed the package: DEMON_NPM, or else what `npm pack` gives. */
export function project() {
  const folder = scratch();
  const npm = (cwd, ...words) => execFileSync("npm", [...words, "--silent"], { cwd, encoding: "utf8" }).trim();
  const packed = process.env.DEMON_NPM ?? join(folder, npm(join(ROOT, "js"), "pack", "--pack-destination", folder));
  writeFileSync(join(folder, "package.json"), '{"type": "module"}');
  npm(folder, "install", "--offline", "--no-audit", packed);
  writeFileSync(join(folder, "user.js"), 'export * from "demon-opt";');
  return folder;
}

/** The JSON of the native command. */
export function native(line, input) {
  return JSON.parse(execFileSync(COMMAND, [...line.split(" "), "--json"], { input, stdio: "pipe" }));
}

/** Serves a folder, and returns its address. */
export async function serve(folder) {
  const server = createServer(({ url }, response) => {
    const path = join(folder, url === "/" ? "index.html" : new URL(url, "http://localhost").pathname);
    response.writeHead(existsSync(path) ? 200 : 404, { "content-type": TYPES[extname(path)] ?? "text/plain" });
    response.end(existsSync(path) ? readFileSync(path) : "");
  });
  await new Promise((resolve) => server.listen(0, "127.0.0.1", resolve));
  after(() => server.close());
  return `http://127.0.0.1:${server.address().port}/`;
}

/** Chromium, or the Firefox whose path is in FIREFOX. That cannot be told a colour scheme. */
export async function browser(downloadsPath) {
  const candidates = process.env.PATH.split(delimiter).map((folder) => join(folder, "chromium"));
  const launched = await (process.env.FIREFOX
    ? firefox.launch({ channel: "moz-firefox", executablePath: process.env.FIREFOX, downloadsPath })
    : chromium.launch({ executablePath: process.env.CHROMIUM ?? candidates.find(existsSync) }));
  after(() => launched.close());
  return launched;
}

/** The generator of ffi-tests/vectors.c. */
export function generator(seed) {
  let state = seed;
  return (bound) => ((state = (Math.imul(state, 1664525) + 1013904223) >>> 0) >>> 8) % bound;
}
