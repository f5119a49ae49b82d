// `paths`: hands the paths of `simulate` to the caller one by one, as they are drawn.
import type { Platform } from "../../execution/platform.js";
import { runStudy } from "../../execution/run-study.js";
import { catalogue } from "../../methods/index.js";
import { RefusalError } from "../../model/errors.js";
import type { Model } from "../../model/model.js";
import { optionsOfAll, settingsOf } from "../../options/table.js";
import type { PathChunk, PathShape } from "../../results/path-file.js";
import type { SampledPath } from "../../results/types.js";
import { ensembleOptions, pathOptions } from "../ensemble/options.js";
import { planEnsemble } from "../ensemble/plan.js";
import { shapeOf, streamPaths } from "../ensemble/streaming.js";
import { checkCall, requestOf } from "../setup/index.js";
import { sharedOptions, type StudyOptions } from "../setup/options.js";

const table = { ...pathOptions, ...sharedOptions, ...optionsOfAll(catalogue) };

export type PathsOptions = StudyOptions<typeof pathOptions>;

function* pathsIn({ first, count, values }: PathChunk, shape: PathShape): Generator<SampledPath> {
  const { times, names } = shape;
  for (let replicate = 0; replicate < count; replicate++) {
    const start = replicate * times.length * names.length;
    const observables = names.map((name, at) => ({
      name,
      values: Float64Array.from(times, (_, time) => values[start + time * names.length + at]),
    }));
    yield { path: first + replicate, times, observables };
  }
}

/** The paths of `simulate`, in order. Few are drawn ahead of the one that is being read. */
export async function* paths(
  platform: Platform,
  model: Model,
  given: PathsOptions,
): AsyncGenerator<SampledPath, void> {
  checkCall("paths", { model, given, table });
  const ensemble = planEnsemble(model, given, settingsOf(ensembleOptions, given));
  const [leaving, { signal }] = [new AbortController(), ensemble.setup.control];
  const request = {
    ...requestOf(platform, ensemble.setup, { job: ensemble.job, paths: ensemble.paths }),
    signal: signal ? AbortSignal.any([signal, leaving.signal]) : leaving.signal,
  };
  const pipe = new TransformStream<PathChunk, PathChunk>();
  const [writer, reader] = [pipe.writable.getWriter(), pipe.readable.getReader()];
  let hasBegun = false;
  const drawing = runStudy(request, (session) => {
    if (hasBegun) {
      throw new RefusalError(
        `A path left the range of 32 bits after others had been read. Start again with ` +
          `backend "cpu".`,
      );
    }
    return streamPaths(session, ensemble, (chunk) => {
      hasBegun = true;
      return writer.write(chunk);
    });
  }).then(
    () => writer.close(),
    (error) => writer.abort(error),
  );
  const ended = drawing.catch(() => undefined);
  try {
    for (let next = await reader.read(); !next.done; next = await reader.read()) {
      for (const path of pathsIn(next.value, shapeOf(ensemble))) {
        signal?.throwIfAborted();
        yield path;
      }
    }
  } finally {
    leaving.abort();
    await reader.cancel().catch(() => undefined);
    await ended;
  }
}
