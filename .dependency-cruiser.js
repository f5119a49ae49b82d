// Data moves one way: each folder of src may import only the folders listed for it.
const base = ["model", "numerics", "options"];
const engine = [...base, "compiler", "backends", "methods", "master-equation"];
const belowStudies = [...engine, "formats", "results", "execution"];

const BACKEND = "(javascript|wasm|webgpu)";

const mayImport = {
  model: ["numerics"],
  numerics: [],
  options: ["model", "numerics"],
  formats: ["model", "numerics"],
  results: ["model"],
  compiler: ["model", "numerics"],
  backends: engine,
  methods: engine,
  "master-equation": ["model", "compiler"],
  execution: [...engine, "formats", "results"],
  studies: belowStudies,
  browser: ["model", "backends", "execution"],
  node: [...belowStudies, "studies"],
  plot: ["results"],
  web: ["index\\.ts", "formats", "results", "options", "methods", "plot"],
  cli: ["model", "formats", "results", "options", "methods", "backends", "studies", "node", "plot"],
};

const directions = Object.entries(mayImport).map(([folder, others]) => ({
  name: `direction-from-${folder}`,
  severity: "error",
  // Node's entry passes on the browser's.
  from: { path: `^src/${folder}/`, pathNot: "^src/node/index\\.ts$" },
  to: { path: "^src/", pathNot: `^src/(${[folder, ...others].join("|")})(/|$)` },
}));

export default {
  forbidden: [
    ...directions,
    {
      name: "folder-without-direction",
      severity: "error",
      from: { path: "^src/[^/]+/", pathNot: `^src/(${Object.keys(mayImport).join("|")})/` },
      to: {},
    },
    {
      name: "no-backend-imports-another",
      severity: "error",
      from: { path: `^src/backends/${BACKEND}/` },
      to: { path: `^src/backends/${BACKEND}/`, pathNot: "^src/backends/$1/" },
    },
    {
      name: "a-method-imports-its-own-backend-only",
      severity: "error",
      from: { path: `^src/methods/.*/${BACKEND}\\.ts$` },
      to: { path: `^src/backends/${BACKEND}/`, pathNot: "^src/backends/$1/" },
    },
    {
      name: "a-definition-imports-no-backend",
      severity: "error",
      from: { path: "^src/methods/.*(definition|family|index)\\.ts$" },
      to: { path: `^src/(backends/|methods/.*/${BACKEND}\\.ts$)` },
    },
    {
      name: "studies-know-no-backend",
      severity: "error",
      // `doctor` is the command that reports on the devices.
      from: { path: "^src/studies/", pathNot: "^src/studies/inspect/doctor\\.ts$" },
      to: { path: `^src/(backends/[^/]+/|methods/.*/${BACKEND}\\.ts$)` },
    },
    {
      name: "node-only-in-node",
      severity: "error",
      from: { pathNot: "^src/(node|cli)/" },
      to: { dependencyTypes: ["core"] },
    },
    {
      name: "no-cycles",
      severity: "error",
      from: {},
      to: { circular: true },
    },
    {
      name: "no-development-packages",
      severity: "error",
      // The app ships with its packages bundled in.
      from: { pathNot: "^src/web/" },
      to: { dependencyTypes: ["npm-dev", "npm-no-pkg"], dependencyTypesNot: ["type-only"] },
    },
  ],
  options: {
    doNotFollow: { path: "node_modules" },
    tsPreCompilationDeps: true,
    tsConfig: { fileName: "tsconfig.json" },
  },
};
