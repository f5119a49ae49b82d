// The app's settings, which a link stores.

/** All that decides what the app shows. Options are kept as typed, as on a command line. */
export interface AppSettings {
  view: "ensemble" | "estimate";
  text: string;
  fileName: string;
  /** By the name of each control: the library's options, and the race's. Blank is the default. */
  fields: Record<string, string>;
  /** The options of the chosen method. */
  methodFields: Record<string, string>;
  /** The parameters that were moved away from the model's values. */
  set: Record<string, number>;
}

export const defaultFields = {
  method: "auto",
  backend: "auto",
  until: "10",
  paths: "10000",
  seed: "1",
  observe: "",
  moleculesPerUnit: "",
  leaps: "64",
  seconds: "2",
};

/** A name that is safe to save under, and to paste into a shell. */
export function plainFileName(name: string): string {
  const plain = name.replace(/\.gz$/i, "").replace(/[^\w.-]+/g, "-");
  return plain.replace(/^[.-]+/, "").slice(-80) || "model.ant";
}

export function formulasIn(field: string): string[] {
  return field
    .split(";")
    .map((formula) => formula.trim())
    .filter(Boolean);
}
