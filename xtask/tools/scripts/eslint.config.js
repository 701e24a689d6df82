import js from "@eslint/js";

const unlinkable = selector => ({ selector, message: "crates/report/src/script.rs cannot link this form." });

export default [
  js.configs.recommended,
  {
    rules: {
      // tsc knows the browser's names, and checks this.
      "no-undef": "off",
      "eqeqeq": "error",
      "no-var": "error",
      "prefer-const": "error",
      "no-restricted-syntax": [
        "error",
        ...[
          "ImportDefaultSpecifier",
          "ImportNamespaceSpecifier",
          "ImportExpression",
          "ExportDefaultDeclaration",
          "ExportAllDeclaration",
          "ExportSpecifier",
          "ExportNamedDeclaration > VariableDeclaration[kind!='const']",
        ].map(unlinkable),
      ],
    },
  },
];
