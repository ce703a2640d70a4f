import { basename } from 'node:path';
import type { Page } from 'playwright-core';
import { Workbench } from '../harness/workbench';
import { hugeSlib, manyFunctions, manyMembers, smallSlib } from './inputs';
import { alternate, figure, median, percentile, ratio } from './report';
import { withFiles, ask, packageProbe } from './probe';

/** Notes the time of each click in the workbench, and that at which a webview first shows a row. */
const STOPWATCH = `
  if (window === top) addEventListener('mousedown', () => {
    const start = performance.now();
    const timer = setInterval(() => {
      const page = document.querySelector('iframe.webview')?.contentDocument?.querySelector('#active-frame')?.contentDocument;
      if (page?.querySelector('[role=treeitem]')) window.shownAfter = performance.now() - start;
      if (window.shownAfter !== 0) clearInterval(timer);
    }, 5);
  }, true);`;

async function clickToFirstRow(code: Workbench, name: string) {
  await code.closeAll();
  await code.page.waitForTimeout(500);
  await code.page.evaluate('window.shownAfter = 0');
  await code.explorerItem(name).click();
  return (
    await code.page.waitForFunction('shownAfter', undefined, { polling: 250 })
  ).jsonValue() as Promise<number>;
}

/** The script time of the whole window in each frame, while a list is scrolled by rows and by leaps. */
async function frameTimes(code: Workbench, role: 'tree' | 'grid') {
  const devtools = await code.page.context().newCDPSession(code.page);
  await devtools.send('Performance.enable');
  const scriptTime = async () =>
    1000 *
    (await devtools.send('Performance.getMetrics')).metrics.find(({ name }) => name === 'ScriptDuration')!
      .value;
  const list = (await code.editor().getByRole(role).elementHandle())!;
  const times: number[] = [];
  for (let frame = 0, before = await scriptTime(); frame < 150; frame++) {
    await list.evaluate((element, step) => {
      const range = element.scrollHeight - element.clientHeight;
      element.scrollTop = (element.scrollTop + (step % 3 === 0 ? range / 61 : 66)) % (range + 1);
      return new Promise(requestAnimationFrame);
    }, frame);
    times.push(-before + (before = await scriptTime()));
  }
  await devtools.detach();
  return times;
}

export function paint() {
  const clicked = [smallSlib(), hugeSlib(), manyMembers()];
  const beforeLoad = (page: Page) => page.addInitScript(STOPWATCH).then(() => undefined);
  return withFiles(clicked, { files: { 'baseline.empty': '' }, beforeLoad }, async (code) => {
    await code.open('small.slib');
    const [empty, ...times] = await alternate(
      15,
      ...['baseline.empty', ...clicked].map((path) => () => clickToFirstRow(code, basename(path))),
    );
    for (const [index, what] of ['7 KB .slib', '1 GiB .slib', '100,000 members'].entries())
      ratio(`click to first row, ${what} / empty editor`, times[index], empty, 1.15);
  });
}

export function editor() {
  return withFiles([hugeSlib(), manyMembers(), manyFunctions()], {}, async (code) => {
    for (const name of ['huge.slib', 'members.rlib', 'functions.slib']) {
      await code.open(name);
      if (name === 'functions.slib') await code.row('public_functions').locator('.twistie').click();
      const frames = [...(await frameTimes(code, 'tree')), ...(await frameTimes(code, 'grid'))];
      figure(`scrolling ${name}, 95th percentile of script time`, percentile(frames, 0.95), ' ms', 17);
    }
    const { before, whileOpen, after } = await ask(
      code,
      'cycle',
      code.path('members.rlib'),
      Number(process.env.LIBSCOPE_CYCLES ?? 200),
    );
    const detail = `one open editor holds ${(whileOpen.memory - before.memory).toFixed(1)} MB; handles ${before.handles} before, ${after.handles} after`;
    figure('memory kept after 200 opens and closes', after.memory - before.memory, ' MB', 5, detail);
  });
}

/** Loading the code and calling `activate`, as VS Code itself reports it. */
export async function activation() {
  const code = await Workbench.start({
    files: { 'notes.txt': '' },
    findsLibraries: false,
    packages: [packageProbe()],
  });
  const times = { Libscope: [] as number[], probe: [] as number[] };
  try {
    for (let round = 0; round < 7; round++) {
      await code.page.reload();
      await code.explorerItem('notes.txt').waitFor();
      await code.page.waitForTimeout(4000);
      await code.command('Developer: Show Running Extensions');
      for (const [name, list] of Object.entries(times)) {
        const row = code.page
          .locator('.runtime-extensions-editor .extension')
          .filter({ has: code.page.getByText(name, { exact: true }) });
        list.push(Number(/(\d+)ms/.exec((await row.locator('.activation-time').textContent())!)![1]));
      }
      await code.closeAll();
    }
  } finally {
    await code.stop();
  }
  figure(
    'activation without libraries',
    median(times.Libscope),
    ' ms',
    20,
    `the baseline editor's: ${median(times.probe)} ms`,
  );
}
