// Carries out the deletions and replacements of comp, and names the elements that are left.
import { attributeOf } from "../xml.js";
import { type Composition, isComp, isCore, isGone, isLocal, type ModelPart } from "./instances.js";

/** The part, then each that takes the place of the one before. The last is in the flat model. */
export function chainOf(part: ModelPart): ModelPart[] {
  const chain = [part];
  for (const { replacement } of chain) if (replacement) chain.push(replacement.by);
  return chain;
}

export function survivorOf(part: ModelPart): ModelPart {
  return chainOf(part).at(-1) ?? part;
}

export function compose(composition: Composition): void {
  const { instances } = composition;
  // Outer models first, since they may delete a deletion.
  for (const part of instances.flatMap(({ parts }) => parts)) {
    if (part.xml.name !== "deletion" || isGone(part)) continue;
    composition.target(part.xml, holderOf(part)).deleted = true;
  }
  // Inner models first, so that an outer replacement meets what is left of them.
  for (const { parts } of instances.toReversed()) {
    for (const name of ["replacedElement", "replacedBy"]) {
      for (const part of parts) if (part.xml.name === name) replace(part, composition);
    }
  }
  const taken = new Set<string>();
  for (const part of instances.flatMap(({ parts }) => parts.slice(1))) {
    const { xml, instance } = part.namesake ?? part;
    part.id = xml.attributes.get("id");
    if (!part.id || isLocal(part) || !isCore(part) || isGone(part)) continue;
    const kind = xml.name === "unitDefinition" ? "unit " : "";
    part.id = instance.prefix + part.id;
    while (taken.has(kind + part.id)) part.id += "_";
    taken.add(kind + part.id);
  }
}

/** The element that holds one of comp's, above its list. */
function holderOf({ parent }: ModelPart): ModelPart | undefined {
  return parent && isComp(parent.xml) && /^listOf/.test(parent.xml.name) ? parent.parent : parent;
}

function replace(link: ModelPart, composition: Composition): void {
  const { xml, parent } = link;
  const holder = holderOf(link);
  const isDeleted = link.deleted || (parent !== holder && parent?.deleted);
  // With `deletion`, it only records what the holder stands in for.
  if (!holder || isDeleted || attributeOf(xml, "deletion")) return;
  const target = composition.target(xml, composition.referredBy(link, "submodelRef"));
  const isOuter = xml.name === "replacedElement";
  const [replaced, by] = isOuter ? [target, holder] : [holder, target];
  const chain = chainOf(replaced);
  const last = survivorOf(replaced);
  if (chain.some(({ replacement }) => replacement && (replacement.isOuter || !isOuter))) {
    throw composition.error(xml, `This <${replaced.xml.name}> is replaced twice. Keep one.`);
  }
  if (last === survivorOf(by) || replaced.xml.name === "deletion") {
    throw composition.error(xml, `This <${replaced.xml.name}> cannot be replaced so. Remove this.`);
  }
  last.replacement = { by, isOuter, factor: composition.referredBy(link, "conversionFactor") };
  const survivor = survivorOf(by);
  const isInner = survivor.instance !== holder.instance;
  if (isInner && holder.xml.attributes.has("id") && ![holder, survivor].some(isLocal)) {
    survivor.namesake = holder;
  }
}
