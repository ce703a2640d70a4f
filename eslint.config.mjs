import js from '@eslint/js';
import { defineConfig, globalIgnores } from 'eslint/config';
import globals from 'globals';
import tseslint from 'typescript-eslint';

const VSCODE = { regex: '^vscode$', message: 'Only src/extension may use the VS Code API.' };
const NODE = { regex: '^node:|(^|/)node/', message: 'This code must also run in a browser.' };
const folders = (names, message) => ({ regex: `^(\\.\\./)+(${names})(/|$)`, message });
const ONE_FORMAT = { regex: '/formats/', message: 'Views reach formats only through the registry.' };

function forbid(files, patterns, ignores = []) {
  return { files, ignores, rules: { '@typescript-eslint/no-restricted-imports': ['error', { patterns }] } };
}

export default defineConfig(
  globalIgnores(['dist', '.cache', '.vscode-test']),
  js.configs.recommended,
  tseslint.configs.recommended,
  { languageOptions: { globals: globals.node } },
  {
    files: ['src/**/*.ts', 'webview/**/*.{ts,tsx}'],
    extends: [tseslint.configs.recommendedTypeChecked],
    languageOptions: { parserOptions: { projectService: true } },
    rules: {
      '@typescript-eslint/explicit-function-return-type': ['error', { allowExpressions: true }],
      '@typescript-eslint/no-misused-promises': ['error', { checksVoidReturn: { attributes: false } }],
      'max-lines': ['error', 330],
    },
  },
  forbid(
    ['src/core/**'],
    [VSCODE, NODE, folders('formats|extension|cli', 'The core depends on no other layer.')],
  ),
  forbid(
    ['src/formats/*/**'],
    [
      VSCODE,
      NODE,
      { regex: '^\\.\\./(?!\\.\\./core/)', message: 'A format imports only the core and its own folder.' },
    ],
  ),
  forbid(['src/formats/*.ts'], [VSCODE, NODE, folders('extension|cli', 'The registry depends on no view.')]),
  forbid(['src/node/**'], [VSCODE, folders('formats|extension|cli', 'src/node depends only on the core.')]),
  forbid(
    ['src/cli/**'],
    [VSCODE, ONE_FORMAT, folders('extension', 'The command line runs without VS Code.')],
  ),
  forbid(
    ['src/extension/**'],
    [NODE, ONE_FORMAT, folders('cli', 'The extension does not use the command line.')],
    ['src/extension/hosts/node-platform.ts'],
  ),
  forbid(
    ['webview/**'],
    [
      VSCODE,
      NODE,
      {
        regex: '/src/(?!protocol$|core/base/text$)',
        allowTypeImports: true,
        message: 'The webview decodes nothing.',
      },
    ],
  ),
);
