import { expect, test } from 'vitest';
import { code, useVsCode } from './setup';

useVsCode({ files: { 'notes.txt': '' }, untrusted: true, findsLibraries: false });

test('in an untrusted workspace without libraries, the view stays away and the walkthrough opens the example', async () => {
  await code.refuseTrust();
  expect(await code.page.locator('.pane-header[aria-label="Libraries Section"]').count()).toBe(0);

  // VS Code's own walkthrough is open, and would not give way.
  await code.closeAll();
  await code.command('Welcome: Open Walkthrough...');
  await code.page.locator('.quick-input-list .label-name', { hasText: 'Get Started with Libscope' }).click();
  await code.page
    .locator('.getting-started-step .monaco-button', { hasText: 'Open Example Library' })
    .click();
  await expect.poll(() => code.tabs()).toContain('example.slib');
  await code.expandLibraries('example.slib');
  await code.libraryItem('tides.sushi').waitFor();
});

test("a diagnostic's code leads to its explanation", async () => {
  await code.command('Libscope: Explain Diagnostic Code');
  await code.quickInput().fill('CE3511');
  await code.page.keyboard.press('Enter');
  await expect
    .poll(() => code.page.locator('.monaco-dialog-box').textContent())
    .toContain('The file ends inside the bitcode section');
});
