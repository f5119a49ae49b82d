import { featuresOf, featureWords } from "./features.js";
import type { Network } from "../network.js";
import { type Product, productFinder } from "./products.js";

/** Past this many reactions a shader that writes them out compiles slowly, and a table is used. */
export const MOST_WRITTEN_REACTIONS = 300;

const HIGHEST_ORDER = 3;

/** Every law as a product; or else, in words, what keeps the network out of a device's tables. */
export function tabulated(network: Network): Product[] | string {
  const [feature] = featuresOf(network);
  if (feature) return `${featureWords[feature[0]]} ("${feature[1]}")`;
  const productOf = productFinder();
  const products: Product[] = [];
  for (const { name, propensity } of network.reactions) {
    const product = productOf(propensity);
    if (!product || product.factors.length > HIGHEST_ORDER) {
      return `a law that is not mass action of order ${HIGHEST_ORDER} or less ("${name}")`;
    }
    products.push(product);
  }
  return products;
}
