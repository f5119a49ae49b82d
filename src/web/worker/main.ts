// The app's worker. Every number that the page shows comes from the public library, here.
import {
  check,
  type CheckResult,
  doctor,
  type Model,
  parseModel,
  SourceError,
} from "../../index.js";
import type { Fault, News, Reply, Request } from "../messages.js";
import { numbersOf } from "../options.js";
import type { AppSettings } from "../settings.js";
import { runEnsemble } from "./ensemble.js";
import { runRace } from "./race.js";

let parsed: { text: string; model: Model } | undefined;
let running = new AbortController();

function modelOf({ text }: AppSettings): Model {
  if (parsed?.text !== text) parsed = { text, model: parseModel(text) };
  return parsed.model;
}

function checkWith(settings: AppSettings, set: AppSettings["set"]): Promise<CheckResult> {
  return check(modelOf(settings), { ...numbersOf(settings, "moleculesPerUnit"), set });
}

function faultOf(error: unknown): Fault {
  const message = error instanceof Error ? error.message : String(error);
  if (!(error instanceof SourceError)) return { message };
  const { line, column, reason } = error;
  return { message, place: { line, column, reason } };
}

async function perform(
  { task, settings }: Request,
  signal: AbortSignal,
  tell: (news: News) => void,
): Promise<void> {
  const checked = await checkWith(settings, task === "read" ? {} : settings.set);
  tell({ type: "read", model: checked });
  if (task === "read") return;
  const run = settings.view === "estimate" ? runRace : runEnsemble;
  await run({ settings, model: modelOf(settings), checked, signal, tell }).catch((error) => {
    // A place in a formula under Observe is no place in the model's text.
    throw error instanceof SourceError ? new Error(error.message) : error;
  });
}

function post(reply: Reply): void {
  self.postMessage(reply);
}

self.onmessage = ({ data: request }: MessageEvent<Request>) => {
  running.abort();
  running = new AbortController();
  const { signal } = running;
  const tell = (news: News): void => post({ ...news, id: request.id });
  tell({ type: "begun" });
  if (request.task === "stop") return;
  perform(request, signal, tell).then(
    () => tell({ type: "done" }),
    (error) => tell({ type: "failed", fault: faultOf(error) }),
  );
};

void doctor().then((devices) => post({ type: "devices", devices, id: 0 }));
