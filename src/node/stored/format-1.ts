// What it takes to go on with the checkpoints and shards of release 0.1.0, which wrote format 1.

/** Fields that the values of options have gained since. What they change shows in each round's key. */
export const LATER_OPTION_FIELDS: readonly string[] = ["timeUnit"];

/** Says whose plans stored work follows. Format 1 lacks the field. */
export interface Planned {
  planner?: number;
}

export const PLANNER = 2;
