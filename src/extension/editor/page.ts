// Makes the HTML page of a webview: the editor's, that of a program's size, or that of a comparison.
import * as vscode from 'vscode';
import { utf8 } from '../../core/bytes/encodings';

const assets = new Map<string, string>();

async function readAsset(extensionUri: vscode.Uri, name: string): Promise<string> {
  const text =
    assets.get(name) ??
    utf8(await vscode.workspace.fs.readFile(vscode.Uri.joinPath(extensionUri, 'dist', name)));
  assets.set(name, text);
  return text;
}

/** The script and style are inline, because a request through the service worker would delay the first paint. */
export async function webviewPage(
  extensionUri: vscode.Uri,
  scriptName: 'webview.js' | 'program.js' | 'comparison.js',
  editorId: string,
  nonce: string,
): Promise<string> {
  const [script, style] = await Promise.all(
    [scriptName, 'webview.css'].map((name) => readAsset(extensionUri, name)),
  );
  return `<!DOCTYPE html>
<html lang="en">
<head>
<meta charset="utf-8">
<meta http-equiv="Content-Security-Policy" content="default-src 'none'; img-src data:; style-src 'nonce-${nonce}'; script-src 'nonce-${nonce}'">
<meta name="viewport" content="width=device-width, initial-scale=1">
<title>Libscope</title>
<style nonce="${nonce}">${style}</style>
</head>
<body data-vscode-context='{"preventDefaultContextMenuItems":true}'>
<div id="editor" data-id="${editorId}"></div>
<script nonce="${nonce}">${script}</script>
</body>
</html>`;
}
