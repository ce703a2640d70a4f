// Prints the workspace's build.log in a terminal that has no process behind it.
// eslint-disable-next-line @typescript-eslint/no-require-imports -- VS Code loads only CommonJS.
const vscode = require('vscode');

exports.activate = () =>
  vscode.commands.registerCommand('buildTerminal.show', async () => {
    const log = await vscode.workspace.openTextDocument(
      vscode.Uri.joinPath(vscode.workspace.workspaceFolders[0].uri, 'build.log'),
    );
    const written = new vscode.EventEmitter();
    const open = () => written.fire(log.getText().replaceAll('\n', '\r\n'));
    vscode.window
      .createTerminal({ name: 'build', pty: { onDidWrite: written.event, open, close() {} } })
      .show();
  });
