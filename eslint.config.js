import js from '@eslint/js';
import { defineConfig } from 'eslint/config';
import typescript from 'typescript-eslint';

// A room imports only from the rooms before it. Rooms in one row do not import each other.
const ROOMS = [
  ['core'],
  ['element'],
  ['formats'],
  ['serial'],
  ['cddl'],
  ['keys'],
  ['envelope'],
  ['operations'],
  ['http'],
  ['cli'],
];

const roomRules = ROOMS.flatMap((row, level) =>
  row.map((room) => {
    const later = ROOMS.slice(level)
      .flat()
      .filter((other) => other !== room);
    const patterns = [
      { regex: '^(\\.\\./)+index\\.js$', message: 'Import the module, not the entry point.' },
      ...later.map((other) => ({ regex: `^(\\.\\./)+${other}/`, message: `${room}/ is above ${other}/.` })),
    ];
    return { files: [`src/${room}/**`], rules: { 'no-restricted-imports': ['error', { patterns }] } };
  }),
);

export default defineConfig(
  { ignores: ['**/dist'] },
  js.configs.recommended,
  {
    files: ['**/*.js'],
    languageOptions: { globals: { process: 'readonly', console: 'readonly', fetch: 'readonly' } },
  },
  { files: ['test/**/*.ts'], extends: [typescript.configs.recommended] },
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
      // A mismatch is thrown without the cost of a stack trace, and becomes an Error before it leaves.
      '@typescript-eslint/only-throw-error': ['error', { allow: ['Mismatch'] }],
      '@typescript-eslint/no-unused-vars': ['error', { ignoreRestSiblings: true, varsIgnorePattern: '^_' }],
    },
  },
  roomRules,
);
