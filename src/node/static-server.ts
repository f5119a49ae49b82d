// A small HTTP server on the loopback address, which serves the browser app.
import { once } from "node:events";
import { readdir, readFile } from "node:fs/promises";
import { createServer } from "node:http";
import type { AddressInfo } from "node:net";
import { extname } from "node:path";
import { OptionError } from "../model/errors.js";
import { causeOf, FileError } from "./files/reading.js";

const LOOPBACK = "127.0.0.1";

const TYPES: Record<string, string> = {
  ".html": "text/html",
  ".js": "text/javascript",
  ".css": "text/css",
  ".svg": "image/svg+xml",
};

async function filesIn(folder: URL): Promise<Map<string, Uint8Array>> {
  const names = await readdir(folder).catch((error) => {
    throw new FileError(`Cannot read the app: ${causeOf(error)}. Build it with "npm run build".`);
  });
  const files = new Map<string, Uint8Array>();
  for (const name of names) files.set(`/${name}`, await readFile(new URL(name, folder)));
  return files;
}

/**
 * Serves a folder's files to this machine alone, and gives their address. They are read at the
 * start, so no request ever names a path on the disk. Port 0 is any free one.
 */
export async function serveFolder(folder: URL, port: number): Promise<string> {
  const files = await filesIn(folder);
  const server = createServer(({ method, url = "/" }, response) => {
    const path = url.split("?")[0].replace(/^\/$/, "/index.html");
    const body = files.get(path);
    const status = method !== "GET" && method !== "HEAD" ? 405 : body ? 200 : 404;
    if (status !== 200) return void response.writeHead(status).end();
    response.writeHead(status, {
      "Content-Type": `${TYPES[extname(path)] ?? "text/plain"}; charset=utf-8`,
      "Cache-Control": "no-cache",
      "X-Content-Type-Options": "nosniff",
    });
    response.end(body);
  });
  await once(server.listen(port, LOOPBACK), "listening").catch((error) => {
    const remedy = "Choose another --port, or leave it out.";
    throw new OptionError(`Cannot listen on port ${port}: ${causeOf(error)}. ${remedy}`);
  });
  return `http://${LOOPBACK}:${(server.address() as AddressInfo).port}/`;
}
