import { runTests } from '@vscode/test-electron';
import { rmSync } from 'node:fs';
import { ROOT, temporaryFolder } from '../harness/files';
import { buildSuite } from './prepare';

const workspace = temporaryFolder();

void runTests({
  extensionDevelopmentPath: ROOT,
  extensionTestsPath: buildSuite(),
  launchArgs: [workspace, '--disable-workspace-trust'],
}).finally(() => rmSync(workspace, { recursive: true, force: true }));
