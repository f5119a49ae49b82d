// The features of a network that a 32-bit backend holds against a kernel's support.
import type { Float32Network } from "../compiler/float32/network.js";
import { type Feature, featuresOf, type FinerFeature } from "../model/analysis/features.js";

export function float32Features({
  source,
  reactions,
  signals,
}: Float32Network): Map<Feature | FinerFeature, string> {
  const features = new Map<Feature | FinerFeature, string>(featuresOf(source));
  if (signals.signals.some(({ isSmooth }) => isSmooth)) features.set("smooth-formulas", "");
  if (reactions.some(({ propensity }) => signals.isSmooth(propensity)))
    features.set("smooth-rates", "");
  return features;
}
