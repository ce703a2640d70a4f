import { execSync } from 'node:child_process';
import { existsSync, linkSync, mkdirSync, readFileSync, symlinkSync, writeFileSync } from 'node:fs';
import { basename, join } from 'node:path';
import { Workbench } from '../harness/workbench';
import { compressed, hugeMember, hugeSlib, INPUTS, manyFunctions, manyMembers, smallSlib } from './inputs';
import { alternate, figure, median, percentile, ratio } from './report';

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

let questions = 0;

async function ask(code: Workbench, ...question: unknown[]) {
  const answer = code.path(`.vscode/answer-${++questions}.json`);
  writeFileSync(code.path(`.vscode/question-${questions}.json`), JSON.stringify(question));
  while (!existsSync(answer) || readFileSync(answer).length === 0) await code.page.waitForTimeout(100);
  return JSON.parse(readFileSync(answer, 'utf8'));
}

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

function place(folder: string, path: string) {
  try {
    linkSync(path, join(folder, basename(path)));
  } catch {
    symlinkSync(path, join(folder, basename(path)));
  }
}

function packageProbe() {
  const probe = join(INPUTS, 'probe.vsix');
  execSync(`npx vsce package --no-dependencies --allow-missing-repository --skip-license --out "${probe}"`, {
    cwd: 'test/bench/probe',
    stdio: 'pipe',
  });
  return probe;
}

export async function editor() {
  const clicked = [smallSlib(), hugeSlib(), manyMembers()];
  const others = [manyFunctions(), hugeMember(), ...(['gz', 'xz', 'zst', 'lzma'] as const).map(compressed)];
  const code = await Workbench.start({
    packages: [packageProbe()],
    findsLibraries: false,
    files: { 'baseline.empty': '' },
    // Otherwise the background index would have these files open while they are timed.
    settings: { 'libscope.search.include': [] },
    prepare: (folder) => [...clicked, ...others].forEach((path) => place(folder, path)),
    beforeLoad: (page) => page.addInitScript(STOPWATCH).then(() => undefined),
  });
  try {
    await code.open('small.slib');
    await ask(code, 'stall');
    const [empty, ...times] = await alternate(
      9,
      ...['baseline.empty', ...clicked].map((path) => () => clickToFirstRow(code, basename(path))),
    );
    ratio('click to first row, 7 KB .slib / empty editor', times[0], empty, 1.15);
    ratio('click to first row, 1 GiB .slib / empty editor', times[1], empty, 1.15);
    ratio('click to first row, 100,000 members / empty editor', times[2], empty, 1.35);
    const stalls = new Map([['the clicks', await ask(code, 'stall')]]);

    for (const name of ['huge.slib', 'members.rlib', 'functions.slib']) {
      await code.open(name);
      if (name === 'functions.slib') await code.row('public_functions').locator('.twistie').click();
      const frames = [...(await frameTimes(code, 'tree')), ...(await frameTimes(code, 'grid'))];
      figure(`scrolling ${name}, 95th percentile of script time`, percentile(frames, 0.95), ' ms', 17);
      await code.editor().getByRole('tab', { name: 'Symbols' }).click();
      await code.editor().getByRole('row').first().waitFor();
      stalls.set(name, await ask(code, 'stall'));
    }
    for (const name of others.slice(1).map((path) => basename(path))) {
      await code.open(name);
      stalls.set(name, await ask(code, 'stall'));
    }
    mkdirSync(code.path('out'));
    await code.menu(code.explorerItem('member.rlib'), 'Extract All…');
    await code.answerDialog(code.path('out/'));
    await code.notification('Extracted 1 of 1').waitFor({ timeout: 120_000 });
    stalls.set('extraction', await ask(code, 'stall'));
    const [during, longest] = [...stalls].reduce((a, b) => (a[1] >= b[1] ? a : b));
    figure('longest stall of the extension host', longest, ' ms', 100, `during ${during}`);

    const { before, whileOpen, after } = await ask(
      code,
      'cycle',
      code.path('members.rlib'),
      Number(process.env.LIBSCOPE_CYCLES ?? 200),
    );
    const detail = `one open editor holds ${(whileOpen.memory - before.memory).toFixed(1)} MB; handles ${before.handles} before, ${after.handles} after`;
    figure('memory kept after 200 opens and closes', after.memory - before.memory, ' MB', 5, detail);
  } finally {
    await code.stop();
  }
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
