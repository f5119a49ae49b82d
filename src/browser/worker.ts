// The code of a browser's worker. It is bundled into text, which platform.ts starts.
import { serveAll } from "../backends/worker.js";

const handle = serveAll((reply) => self.postMessage(reply));
self.onmessage = ({ data }) => handle(data);
