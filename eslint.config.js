import js from '@eslint/js';
import { defineConfig } from 'eslint/config';
import { createNodeResolver, importX } from 'eslint-plugin-import-x';
import typescript from 'typescript-eslint';

// A layer imports only from the layers before it. Layers in one row do not import each other.
const LAYERS = [
  ['core'],
  ['kernel', 'values'],
  ['element'],
  ['formats'],
  ['serial', 'streams'],
  ['cddl'],
  ['keys'],
  ['envelope'],
  ['operations'],
  ['http'],
  ['command'],
  ['cli'],
];

const layerRules = LAYERS.flatMap((row, level) =>
  row.map((layer) => {
    const later = LAYERS.slice(level)
      .flat()
      .filter((other) => other !== layer);
    const patterns = [
      { regex: '^(\\.\\./)+index\\.js$', message: 'Import the module, not the entry point.' },
      ...later.map((other) => ({ regex: `^(\\.\\./)+${other}/`, message: `${layer}/ is above ${other}/.` })),
    ];
    return { files: [`src/${layer}/**`], rules: { 'no-restricted-imports': ['error', { patterns }] } };
  }),
);

export default defineConfig(
  { ignores: ['**/dist', 'coverage', 'vectors'] },
  js.configs.recommended,
  {
    files: ['**/*.js'],
    languageOptions: { globals: { process: 'readonly', console: 'readonly', fetch: 'readonly' } },
  },
  {
    files: ['test/**/*.ts'],
    extends: [typescript.configs.recommended],
    rules: {
      'no-restricted-properties': [
        'error',
        {
          object: 'fc',
          property: 'assert',
          message: 'Use assertProperty, which checks that the cases are reached.',
        },
        {
          object: 'vi',
          property: 'waitFor',
          message: "Use eventually, which does not rely on the machine's speed.",
        },
      ],
    },
  },
  { files: ['test/support/eventually.ts'], rules: { 'no-restricted-properties': 'off' } },
  {
    files: ['src/**/*.ts', 'load/**/*.ts'],
    extends: [typescript.configs.strictTypeChecked],
    languageOptions: { parserOptions: { projectService: true } },
    rules: {
      '@typescript-eslint/explicit-function-return-type': ['error', { allowExpressions: true }],
      '@typescript-eslint/restrict-template-expressions': ['error', { allowNumber: true }],
      '@typescript-eslint/no-unnecessary-condition': ['error', { allowConstantLoopConditions: true }],
      '@typescript-eslint/consistent-type-imports': ['error', { fixStyle: 'inline-type-imports' }],
      '@typescript-eslint/no-import-type-side-effects': 'error',
      // Indexing a typed array within its bounds needs `!` under noUncheckedIndexedAccess.
      '@typescript-eslint/no-non-null-assertion': 'off',
      // Const enums name wire values, which are compared with bytes read from the input.
      '@typescript-eslint/no-unsafe-enum-comparison': 'off',
      '@typescript-eslint/no-unsafe-enum-assignment': 'off',
      // A ValueError is thrown without the cost of a stack trace, and becomes an Error before it leaves.
      '@typescript-eslint/only-throw-error': ['error', { allow: ['ValueError'] }],
      '@typescript-eslint/no-unused-vars': ['error', { ignoreRestSiblings: true, varsIgnorePattern: '^_' }],
    },
  },
  {
    files: ['src/**/*.ts'],
    plugins: { 'import-x': importX },
    settings: {
      'import-x/extensions': ['.ts'],
      'import-x/parsers': { '@typescript-eslint/parser': ['.ts'] },
      'import-x/resolver-next': [createNodeResolver({ extensionAlias: { '.js': ['.ts', '.js'] } })],
    },
    rules: {
      // Imports of types alone are gone at run time, and do not count.
      'import-x/no-cycle': ['error', { ignoreExternal: true }],
      'import-x/no-duplicates': ['error', { 'prefer-inline': true }],
      'import-x/order': ['error', { alphabetize: { order: 'asc' } }],
    },
  },
  {
    files: ['src/kernel/assembly/**/*.ts'],
    // AssemblyScript has integers of 64 bits, and no `import type`.
    rules: { 'no-loss-of-precision': 'off', '@typescript-eslint/consistent-type-imports': 'off' },
  },
  layerRules,
);
