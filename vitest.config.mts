import { readFileSync } from 'node:fs';
import { defineConfig } from 'vitest/config';

/** Imports a .wasm file as its bytes, as the build does. */
const wasmAsBytes = {
  name: 'wasm-as-bytes',
  enforce: 'pre' as const,
  load: (id: string) =>
    id.endsWith('.wasm')
      ? `export default Buffer.from('${readFileSync(id).toString('base64')}', 'base64');`
      : undefined,
};

/** The suites that drive a real VS Code run one file at a time, since each file starts a server and a browser. */
const inVsCode = {
  fileParallelism: false,
  testTimeout: 90_000,
  hookTimeout: 600_000,
  expect: { poll: { timeout: 20_000, interval: 100 } },
};

export default defineConfig({
  test: {
    coverage: {
      include: ['src/**/*.ts', 'webview/**/*.{ts,tsx}'],
      exclude: ['**/*.d.ts'],
      reporter: ['text', 'html'],
      reportsDirectory: '.cache/coverage',
      reportOnFailure: true,
    },
    projects: [
      {
        plugins: [wasmAsBytes],
        test: {
          name: 'unit',
          include: ['test/unit/**/*.test.ts'],
          testTimeout: 120_000,
          server: { deps: { inline: [/capstone\.wasm/] } },
        },
      },
      { test: { ...inVsCode, name: 'e2e', include: ['test/e2e/*.test.ts'] } },
      {
        test: {
          ...inVsCode,
          name: 'web',
          include: ['test/e2e/{main,code,comparison,documents,link-command,namesakes,source}.test.ts'],
          env: { LIBSCOPE_HOST: 'web' },
        },
      },
      { test: { name: 'install', include: ['test/install/*.test.ts'], testTimeout: 600_000 } },
    ],
  },
});
