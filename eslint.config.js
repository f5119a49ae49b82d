import javascript from "@eslint/js";
import { defineConfig } from "eslint/config";
import typescript from "typescript-eslint";

const COMPARISON = "BinaryExpression[operator=/^[!=]==$/]";
const NAME_OF_METHOD = (side) =>
  `[${side}.property.name="name"]:matches([${side}.object.name=/^(kernel|method)$/], [${side}.object.property.name=/^(kernel|method)$/])`;

/** Ways to branch on which method, kernel or backend is at hand. */
const branchesOnNames = [
  `${COMPARISON}${NAME_OF_METHOD("left")}`,
  `${COMPARISON}${NAME_OF_METHOD("right")}`,
  `${COMPARISON}${NAME_OF_METHOD("left.expression")}`,
  `SwitchStatement${NAME_OF_METHOD("discriminant")}`,
  'BinaryExpression[operator="in"]:matches([right.name="kernel"], [right.property.name="kernel"])',
  `:matches(${COMPARISON}, SwitchCase) > Literal[value=/^(cpu|gpu|wasm)$/]`,
].map((selector) => ({
  selector,
  message: "Ask the kernel's definition or the backend's description for a property instead.",
}));

export default defineConfig(
  { ignores: ["dist"] },
  javascript.configs.recommended,
  typescript.configs.strict,
  {
    languageOptions: {
      globals: {
        console: "readonly",
        process: "readonly",
        URL: "readonly",
        AbortSignal: "readonly",
      },
    },
    rules: { eqeqeq: "error" },
  },
  {
    files: ["**/*.ts"],
    ignores: ["test/**"],
    rules: {
      "@typescript-eslint/explicit-function-return-type": ["error", { allowExpressions: true }],
    },
  },
  {
    files: ["src/studies/**", "src/execution/**"],
    // It describes the backends of release 0.1.0, which cannot change.
    ignores: ["src/studies/format-1.ts"],
    rules: { "no-restricted-syntax": ["error", ...branchesOnNames] },
  },
);
