// The app's worker. Every number that the page shows comes from the public library, here.
import {
  check,
  type CheckResult,
  doctor,
  type Model,
  parseModel,
  SourceError,
} from "../../index.js";
import type { Fault, WorkerUpdate, PageReply, PageRequest } from "../messages.js";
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
  { task, settings }: PageRequest,
  signal: AbortSignal,
  report: (update: WorkerUpdate) => void,
): Promise<void> {
  const checked = await checkWith(settings, task === "read" ? {} : settings.set);
  report({ type: "read", model: checked });
  if (task === "read") return;
  const run = settings.view === "estimate" ? runRace : runEnsemble;
  await run({ settings, model: modelOf(settings), checked, signal, report }).catch((error) => {
    // A place in a formula under Observe is no place in the model's text.
    throw error instanceof SourceError ? new Error(error.message) : error;
  });
}

function post(reply: PageReply): void {
  self.postMessage(reply);
}

self.onmessage = ({ data: request }: MessageEvent<PageRequest>) => {
  running.abort();
  running = new AbortController();
  const { signal } = running;
  const report = (update: WorkerUpdate): void => post({ ...update, id: request.id });
  report({ type: "begun" });
  if (request.task === "stop") return;
  perform(request, signal, report).then(
    () => report({ type: "done" }),
    (error) => report({ type: "failed", fault: faultOf(error) }),
  );
};

void doctor().then((devices) => post({ type: "devices", devices, id: 0 }));
