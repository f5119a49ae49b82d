// What a study asks of a backend: a job, and batches of its replicates.
import type { Model } from "../model/model.js";
import type { Network } from "../model/network.js";
import type { Kernel } from "../methods/kernels.js";
import type { BackendName } from "../methods/support.js";

/**
 * An endless sequence of independent replicates (paths, pairs of paths, arrays of chains), as plain
 * data. A replicate's numbers depend on the job, its index and the backend, and on nothing else.
 */
export interface Job {
  network: Network;
  kernel: Kernel;
  /** The output times, increasing, from 0 up. A replicate ends at the last. */
  times: number[];
  /** One or more parameter sets, end to end. Replicate r starts from set floor(r / replicatesPerSet). */
  parameterSets: Float64Array;
  /** Left out where there is one parameter set. */
  replicatesPerSet?: number;
  /** The index of the first of `parameterSets`, if it is not 0. */
  firstSet?: number;
  /** The sets of all the jobs that are to share this one's code, which is made to suit them all. */
  relatedSets?: Float64Array;
  /** The runner draws a parameter set for each replicate, and `parameterSets` holds a typical one. */
  draws?: Draws;
  points?: Points;
  /** A whole number below 2^53. */
  seed: number;
  /** Keeps the jobs of one study (its pilots, terms and rounds) independent. Below 2^32. */
  stream: number;
  /** The most events and leaps that one path may take. */
  maxSteps: number;
  /** The index of a kept variable. If given, a path that passes `maxSteps` or explodes stops, and sets it to 1. */
  cutFlag?: number;
  record: Recording;
  extras?: Extras;
}

/** For a sweep: the job is a run of points, each summed up as if it were a job of its own. */
export interface Points {
  /** The replicates of each point. */
  size: number;
  /** Every point draws the same random numbers. */
  commonNumbers: boolean;
  /** A point that leaves the backend's range fails alone too, as no other backend will be tried. */
  isolatesRefusals: boolean;
}

/**
 * What a summary holds of each entry; entry = time index × observables + observable index.
 * `kurtosis` is `moments` with the third and fourth; `samples` is every replicate's own values.
 */
export type Recording = "moments" | "kurtosis" | "samples";

/** What a summary holds beside the moments. */
export interface Extras {
  samples?: boolean;
  /** The observables that get a histogram at every output time. */
  histograms?: number[];
  /** The index of the output time from which each replicate's course is averaged. */
  averageFrom?: number;
}

export interface Draws {
  /** With `options`, it gives the network that the job's own was made from. */
  model: Model;
  options: {
    amounts: "whole" | "real";
    moleculesPerUnit?: number;
    set: Record<string, number>;
    drawn?: string[];
  };
  /** Distributions as the user wrote them, by what they set. The model's own initial values may draw too. */
  laws: Record<string, string>;
  /** What else is set, and its values at each point. */
  varied?: { targets: string[]; values: number[][] };
  /** The network holds the model twice. Both copies draw alike, and each has one of the `varied` values. */
  isPaired?: boolean;
  /** The variables of one copy, with those that keep up functions of the path. */
  copyVariables?: number;
}

/** The one door to a backend: the replicates from `first` on, `count` of them. */
export interface Batch {
  job: Job;
  first: number;
  count: number;
}

export interface BatchControl {
  /** The batch rejects with the signal's reason, well within a second. */
  signal?: AbortSignal;
  /** Called now and then with the share of the batch that is done, from 0 to 1. */
  onProgress?: (share: number) => void;
}

export interface BatchLimits {
  /** A power of two. Batches are cut only at its multiples, counted from the start of a point. */
  granule: number;
  /** The least replicates that keep the backend busy: a multiple of the granule. */
  least: number;
  /** The most replicates that a batch may hold: a multiple of the granule. */
  most: number;
}

export type { BackendName };

export function entryCount(job: Job): number {
  return job.times.length * job.network.observables.length;
}

export function setIndexOf(job: Job, replicate: number): number {
  if (job.replicatesPerSet === undefined) return 0;
  return Math.floor(replicate / job.replicatesPerSet) - (job.firstSet ?? 0);
}

export function keepsSamples({ record, extras }: Job): boolean {
  return record === "samples" || extras?.samples === true;
}

/** Those of the first `entries` entries that get a histogram, time after time. */
export function histogramEntries(job: Job, entries = entryCount(job)): number[] {
  const observables = job.extras?.histograms;
  if (!observables?.length) return [];
  const stride = job.network.observables.length;
  const starts = Array.from({ length: entries / stride }, (_, time) => time * stride);
  return starts.flatMap((start) => observables.map((observable) => start + observable));
}
