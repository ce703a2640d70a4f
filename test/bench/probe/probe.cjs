/* eslint-disable @typescript-eslint/no-require-imports */
const { readdirSync } = require('node:fs');
const vscode = require('vscode');

const sleep = (ms) => new Promise((resume) => setTimeout(resume, ms));

async function held() {
  await sleep(1500);
  require('node:v8').setFlagsFromString('--expose-gc');
  require('node:vm').runInNewContext('gc')();
  const { heapUsed, arrayBuffers } = process.memoryUsage();
  return {
    memory: (heapUsed + arrayBuffers) / 1e6,
    handles: process.platform === 'linux' ? readdirSync('/proc/self/fd').length : 0,
  };
}

let longestStall = 0;

let symbolTimes;

/** `wanted` has symbols of the libraries that are found last. */
async function timeSymbols(wanted) {
  const start = performance.now();
  async function until(query, container) {
    const search = () => vscode.commands.executeCommand('vscode.executeWorkspaceSymbolProvider', query);
    while (!(await search()).some(({ containerName }) => containerName.startsWith(container)))
      await sleep(50);
    return performance.now() - start;
  }
  const times = { first: await until('ab', '') };
  for (const [symbol, library] of wanted) times.complete = await until(symbol, library);
  return times;
}

async function timeListing() {
  const start = performance.now();
  const folders = [vscode.workspace.workspaceFolders[0].uri];
  for (const folder of folders)
    for (const [name, type] of await vscode.workspace.fs.readDirectory(folder))
      if (type === vscode.FileType.Directory) folders.push(vscode.Uri.joinPath(folder, name));
  return performance.now() - start;
}

const questions = {
  symbols: async () => ({ ...(await symbolTimes), listing: await timeListing() }),
  stall() {
    const stall = longestStall;
    longestStall = 0;
    return stall;
  },
  async cycle(path, times) {
    const open = async () => {
      await vscode.commands.executeCommand('vscode.openWith', vscode.Uri.file(path), 'libscope.editor');
      await sleep(300);
    };
    const close = () => vscode.commands.executeCommand('workbench.action.closeAllEditors');
    await open().then(close);
    const before = await held();
    await open();
    const whileOpen = await held();
    await close();
    for (let time = 1; time < times; time++) await open().then(close);
    return { before, whileOpen, after: await held() };
  },
};

exports.activate = () => {
  vscode.window.registerCustomEditorProvider('probe.empty', {
    openCustomDocument: (uri) => ({ uri, dispose() {} }),
    resolveCustomEditor(_, { webview }) {
      webview.options = { enableScripts: true };
      webview.html = '<!DOCTYPE html><div role="treeitem">Empty</div>';
    },
  });

  // The benchmark asks through a file in the workspace, and is answered in another.
  const file = (name) => vscode.Uri.joinPath(vscode.workspace.workspaceFolders[0].uri, '.vscode', name);
  symbolTimes = vscode.workspace.fs.readFile(file('symbols.json')).then(
    (text) => timeSymbols(JSON.parse(text)),
    () => undefined,
  );
  const watcher = vscode.workspace.createFileSystemWatcher('**/question-*.json');
  const answered = new Set();
  watcher.onDidCreate(async (uri) => {
    // A watcher may report one file twice.
    if (answered.size === answered.add(uri.path).size) return;
    const [name, ...args] = JSON.parse(await vscode.workspace.fs.readFile(uri));
    const answer = Buffer.from(JSON.stringify(await questions[name](...args)));
    await vscode.workspace.fs.writeFile(file(uri.path.replace(/.*question/, 'answer')), answer);
  });

  let last = performance.now();
  setInterval(() => {
    longestStall = Math.max(longestStall, performance.now() - last);
    last = performance.now();
  }, 4);
};
