// The one command that has no result: it serves until it is stopped.
import { fileURLToPath } from "node:url";
import { whole } from "../options/kinds.js";
import { settingsOf } from "../options/table.js";

export const appOptions = {
  port: {
    placeholder: "N",
    help: "the port on this machine; default: any that is free",
    kind: whole(0, 65_535),
  },
};

export async function serveApp(given: object): Promise<void> {
  const { port = 0 } = settingsOf(appOptions, given);
  // Only the command imports this file, so it is bundled into dist/cli.js, beside dist/app.
  const folder = new URL("app/", import.meta.url);
  const { serveFolder } = await import("../node/static-server.js");
  console.log(await serveFolder(folder, port));
  console.error(
    `Open that address in a browser; Ctrl-C stops the server. ` +
      `For a static host, copy ${fileURLToPath(folder)}`,
  );
}
