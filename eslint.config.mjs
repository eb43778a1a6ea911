import js from "@eslint/js";
import globals from "globals";

const asMarkup = "Users' text must stay text: use textContent or build elements.";

export default [
  { ignores: ["bin/", "dist/", ".tools/", "**/node_modules/"] },
  js.configs.recommended,
  {
    linterOptions: { reportUnusedDisableDirectives: "error" },
    languageOptions: { globals: globals.browser },
    rules: {
      eqeqeq: ["error", "always", { null: "ignore" }],
      "no-eval": "error",
      "no-implied-eval": "error",
      "no-new-func": "error",
      "no-throw-literal": "error",
      "no-var": "error",
      "prefer-const": "error",
      "no-unused-vars": ["error", { argsIgnorePattern: "^_" }],
      "no-restricted-properties": [
        "error",
        ...["innerHTML", "outerHTML", "insertAdjacentHTML"].map((property) => ({ property, message: asMarkup })),
      ],
    },
  },
  {
    // The type checker knows which names these files share; eslint sees one file at a time.
    files: ["extension/**/*.js", "standin/**/*.js"],
    rules: { "no-undef": "off" },
  },
  {
    files: ["extension/page/**/*.js", "extension/content/**/*.js"],
    languageOptions: { sourceType: "script" },
    rules: { "no-unused-vars": ["error", { vars: "local", argsIgnorePattern: "^_" }] },
  },
  {
    // A console outlives the page, and the extension handles plaintext.
    files: ["extension/**/*.js"],
    rules: { "no-console": "error" },
  },
  {
    files: ["e2e/**/*.js"],
    languageOptions: { globals: globals.webextensions },
  },
  {
    files: ["e2e/etherpad/*.js", "e2e/recipes/apps/*.js", "**/*.cjs"],
    languageOptions: { sourceType: "commonjs", globals: globals.node },
  },
  {
    files: ["**/*.test.js", "**/*.mjs"],
    languageOptions: { globals: globals.node },
  },
];
