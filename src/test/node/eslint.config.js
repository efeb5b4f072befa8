import js from "@eslint/js";
import globals from "globals";

const PAGE = "src/main/resources/**/*.js";
const MARKUP = ["innerHTML", "outerHTML", "insertAdjacentHTML"];

export default [
  { ignores: ["target/", "out/", "data/", "demo-out/"] },
  js.configs.recommended,
  { rules: { eqeqeq: ["error", "smart"], "no-var": "error", "prefer-const": "error" } },
  // Checks hand functions to a browser, so they may use its names too.
  { ignores: [PAGE], languageOptions: { globals: { ...globals.node, ...globals.browser } } },
  {
    files: [PAGE],
    languageOptions: { globals: globals.browser },
    rules: {
      "no-restricted-properties": [
        "error",
        ...MARKUP.map((property) => ({ property, message: "Users' text must stay text." })),
      ],
    },
  },
];
