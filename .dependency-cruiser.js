// Data moves one way: each folder of src may import only the folders listed for it.
const belowBackends = ["model", "numerics", "methods", "formats"];
const belowStudies = [...belowBackends, "run"];

const mayImport = {
  model: [],
  numerics: [],
  formats: ["model"],
  methods: ["model", "numerics"],
  cpu: belowBackends,
  gpu: [...belowBackends, "cpu"],
  run: [...belowBackends, "cpu", "gpu"],
  studies: belowStudies,
  node: [...belowStudies, "studies", "cpu", "gpu"],
  plot: ["formats"],
  web: ["index\\.ts", "formats", "methods/catalogue", "plot"],
  cli: ["model", "formats", "methods", "studies", "node", "plot"],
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
      name: "node-only-in-node",
      severity: "error",
      from: { pathNot: "^src/(node|cli)/" },
      to: { dependencyTypes: ["core"] },
    },
    {
      name: "no-cycles",
      severity: "error",
      from: {},
      to: { circular: true, viaOnly: { dependencyTypesNot: ["type-only"] } },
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
