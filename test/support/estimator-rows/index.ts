import { arrayRows } from "./arrays.js";
import { controlRows } from "./controls.js";
import { multilevelRows } from "./multilevel.js";
import { rareRows } from "./rare.js";

export const estimatorRows = [...arrayRows, ...multilevelRows, ...controlRows, ...rareRows];
