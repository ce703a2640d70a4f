// The second stage of activation: looks for libraries in the workspace and in tabs, without loading any view.
import type * as vscode from 'vscode';
import { setContextKey } from './common/context-keys';
import { disposeLog, logFailure } from './common/messages';
import type { Platform } from './common/platform';
import { StartupTabs } from './editor/startup-tabs';
import { takeOverBinaryTabs, type EarlyTabs } from './editor/takeover';
import type { Features } from './features';
import { Discovery } from './workspace/discovery';

/** `features` loads the features. It is not called until a library turns up. */
export function watchWorkspace(
  context: vscode.ExtensionContext,
  platform: Platform,
  features: () => Promise<Features>,
  earlyTabs: EarlyTabs,
): Discovery {
  const discovery = new Discovery(platform);
  context.subscriptions.push(
    discovery,
    discovery.onDidChange(() => {
      const hasLibraries = discovery.libraries.size + discovery.buildFolders.size > 0;
      setContextKey('libscope.hasCompiledFiles', hasLibraries || discovery.objects.size > 0);
      if (hasLibraries) features().catch(logFailure);
    }),
    takeOverBinaryTabs(
      async () => (await features()).editors,
      platform,
      earlyTabs,
      new StartupTabs(context, earlyTabs.atStart),
    ),
    { dispose: disposeLog },
  );
  return discovery;
}
