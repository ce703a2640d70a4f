import type * as vscode from 'vscode';
import { disposeLog, logFailure } from './common/messages';
import type { Platform } from './common/platform';
import { takeOverBinaryTabs, type EarlyTabs } from './editor/takeover';
import type { Features } from './features';
import { Discovery } from './workspace/discovery';
import { StartupTabs } from './editor/startup-tabs';

/** Looks out for libraries, in the workspace and in tabs, and loads the features once there is one. */
export function watchWorkspace(
  context: vscode.ExtensionContext,
  platform: Platform,
  features: () => Promise<Features>,
  early: EarlyTabs,
): Discovery {
  const discovery = new Discovery(platform);
  context.subscriptions.push(
    discovery,
    discovery.onDidChange(
      () => discovery.libraries.size + discovery.buildFolders.size > 0 && features().catch(logFailure),
    ),
    takeOverBinaryTabs(
      async () => (await features()).editors,
      platform,
      early,
      new StartupTabs(context, early.atStart),
    ),
    { dispose: disposeLog },
  );
  return discovery;
}
