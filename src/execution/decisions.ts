// Planning decisions that are made once and then stored with the work. A process that resumes or
// merges a study takes them from there, so a planner can change without orphaning stored work.
import { toStored, fromStored, type StoredForm } from "./stored-form.js";

/** The decisions of one call of a study, by name, each in its stored form. */
export type Decisions = Map<string, unknown>;

/**
 * Gives the decision that is stored under `name`, or else runs `plan` and stores what it returns.
 * Names are stored too, so they never change, and no two decisions of a study may share one.
 */
export type Decide = <Value extends object>(
  name: string,
  form: StoredForm<NoInfer<Value>>,
  plan: () => Value | Promise<Value>,
) => Promise<Value>;

/** Without `decisions` nothing is stored, and every plan is simply run. */
export function decidingIn(decisions: Decisions | undefined, prefix = ""): Decide {
  return async (name, form, plan) => {
    if (!decisions) return plan();
    if (!decisions.has(prefix + name)) decisions.set(prefix + name, toStored(await plan(), form));
    // The first process reads the stored form too, so that it sees just what later ones will.
    return fromStored(decisions.get(prefix + name), form);
  };
}

/**
 * For plans whose pilots change `state`, such as a count of steps or of streams. Each decision is
 * stored with the state that its plan left, and puts that state back when the plan is skipped.
 */
export function restoring<State extends object>(
  decide: Decide,
  state: State,
  stateForm: StoredForm<State>,
): Decide {
  return async (name, form, plan) => {
    const decision = await decide(
      name,
      { value: ["value", form], after: ["after", stateForm] },
      async () => ({ value: await plan(), after: { ...state } }),
    );
    Object.assign(state, decision.after);
    return decision.value;
  };
}
