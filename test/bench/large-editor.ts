import { execFileSync } from 'node:child_process';
import { readFileSync, statSync } from 'node:fs';
import { basename } from 'node:path';
import type { Page } from 'playwright-core';
import type { Workbench } from '../harness/workbench';
import { has, tool } from './command-line';
import { ask, withFiles } from './probe';
import { llvmLibrary } from './real-inputs';
import { alternate, figure, median, ratio } from './report';

const ROUNDS = Number(process.env.LIBSCOPE_ROUNDS ?? 3);

/** Notes how long after the last click in a webview its symbol table shows other rows, and is complete. */
const STOPWATCH = `
  window.timeNextClick = () => new Promise((resolve) => {
    const page = document.querySelector('iframe.webview').contentDocument.querySelector('#active-frame').contentDocument;
    const status = () => page.querySelector('.symbol-status')?.textContent;
    const oldStatus = status();
    page.addEventListener('click', () => {
      const start = performance.now();
      let firstRows;
      const timer = setInterval(() => {
        if (status() === oldStatus || !page.querySelector('.symbols [role=gridcell]')) return;
        firstRows ??= performance.now() - start;
        if (page.querySelector('.growth')) return;
        clearInterval(timer);
        resolve({ firstRows, complete: performance.now() - start });
      }, 10);
    }, { once: true, capture: true });
  });`;

async function timeClick(code: Workbench, role: 'tab' | 'button', name: RegExp) {
  await code.page.evaluate('void (window.times = timeNextClick())');
  await code.editor().getByRole(role, { name }).click();
  return code.page.evaluate<{ firstRows: number; complete: number }>('times');
}

/** The most memory, in MB, that the newest extension host under this process has taken. It needs Linux. */
function hostPeakMemory() {
  const table = execFileSync('ps', ['-e', '--sort=start_time', '-o', 'pid=,ppid=,args='], {
    encoding: 'utf8',
  });
  const family = new Set([String(process.pid)]);
  let host = '';
  for (const line of table.split('\n')) {
    const [pid, parent] = line.trim().split(/\s+/);
    if (!family.has(parent)) continue;
    family.add(pid);
    if (line.includes('--type=extensionHost')) host = pid;
  }
  return (Number(/VmHWM:\s*(\d+)/.exec(readFileSync(`/proc/${host}/status`, 'utf8'))![1]) * 1024) / 1e6;
}

/** Opens the library in a new extension host, and then its Symbols tab and the Undefined filter. */
async function round(code: Workbench, name: string) {
  await code.page.waitForTimeout(4000);
  await ask(code, 'stall');
  await code.menu(code.explorerItem(name), 'Open in Libscope');
  await code.editor().getByRole('treeitem').first().waitFor();
  const openingStall: number = await ask(code, 'stall');
  const symbols = await timeClick(code, 'tab', /^Symbols/);
  const filtered = await timeClick(code, 'button', /^Undefined$/);
  const stall: number = await ask(code, 'stall');
  const peakMemory = hostPeakMemory();
  await code.closeAll();
  return { symbols, filtered, openingStall, stall, peakMemory };
}

/** The Symbols tab on a large real library. */
export async function largeEditor() {
  const library = llvmLibrary();
  if (!library || !has('llvm-nm-19')) return;
  const beforeLoad = (page: Page) => page.addInitScript(STOPWATCH).then(() => undefined);
  // The search for ports forks the host, which stalls it too.
  const settings = { 'remote.autoForwardPorts': false };
  await withFiles([library], { settings, beforeLoad }, async (code) => {
    const rounds: Awaited<ReturnType<typeof round>>[] = [];
    while (rounds.length < ROUNDS) {
      if (rounds.length > 0) await code.reload();
      rounds.push(await round(code, basename(library)));
    }
    const [nm] = await alternate(3, tool('llvm-nm-19', '-C', library));
    const typical = (measure: (one: (typeof rounds)[number]) => number) => median(rounds.map(measure));
    const times = {
      'Symbols tab, first rows': [typical(({ symbols }) => symbols.firstRows), 0.61],
      'Undefined filter, first rows': [typical(({ filtered }) => filtered.firstRows), 0.61],
      'Undefined filter, complete': [typical(({ filtered }) => filtered.complete), 2.42],
    };
    for (const [what, [time, target]] of Object.entries(times))
      ratio(`${what} / llvm-nm -C`, time, nm, target);
    const detail = `the tab is complete after ${typical(({ symbols }) => symbols.complete).toFixed(0)} ms`;
    figure(
      'longest stall, symbols of LLVM',
      typical(({ stall }) => stall),
      ' ms',
      50,
      detail,
    );
    figure(
      'longest stall, opening LLVM',
      typical(({ openingStall }) => openingStall),
      ' ms',
      50,
    );
    const megabytes = statSync(library).size / 1e6;
    ratio(
      "extension host's peak memory / the file's size",
      typical((one) => one.peakMemory),
      megabytes,
      1.5,
      'MB',
    );
  });
}
