import type * as vscode from 'vscode';
import { disposeLog, logFailure } from './common/messages';
import type { Platform } from './common/platform';
import { takeOverBinaryTabs } from './editor/takeover';
import type { Features } from './features';
import { Discovery } from './workspace/discovery';

/** Looks out for libraries, in the workspace and in tabs, and loads the features once there is one. */
export function watchWorkspace(
  subscriptions: vscode.Disposable[],
  platform: Platform,
  features: () => Promise<Features>,
  openedMeanwhile: vscode.Tab[],
): Discovery {
  const discovery = new Discovery(platform);
  subscriptions.push(
    discovery,
    discovery.onDidChange(
      () => discovery.libraries.size + discovery.buildFolders.size > 0 && features().catch(logFailure),
    ),
    takeOverBinaryTabs(async () => (await features()).editors, platform, openedMeanwhile),
    { dispose: disposeLog },
  );
  return discovery;
}
