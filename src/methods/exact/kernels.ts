type Plain<Name> = Name extends string ? { name: Name } : never;

/** The exact methods that only the CPU has. */
export type ExactKernel =
  | Plain<
      | "first-reaction"
      | "optimized-direct"
      | "sorting-direct"
      | "logarithmic-direct"
      | "composition-rejection"
      | "rejection"
      | "next-subvolume"
    >
  | { name: "first-family"; families?: number }
  | { name: "er-leap"; leapEvents?: number };
