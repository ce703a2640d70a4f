import axe from 'axe-core';
import type { FrameLocator } from 'playwright-core';

export async function seriousViolations(editor: FrameLocator) {
  const frame = (await (await editor.locator('body').elementHandle())!.ownerFrame())!;
  await frame.evaluate(axe.source);
  const { violations } = (await frame.evaluate('axe.run(document)')) as axe.AxeResults;
  const serious = violations.filter(({ impact }) => impact === 'serious' || impact === 'critical');
  return serious.flatMap(({ id, nodes }) =>
    nodes.slice(0, 3).map(({ html, failureSummary }) => `${id}: ${html.slice(0, 120)} ${failureSummary}`),
  );
}
