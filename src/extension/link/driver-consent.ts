// Decides whether a compiler driver may run. This is the only place in the extension that runs one.
import * as vscode from 'vscode';
import type { DriverAnswer, DriverQuestion } from '../../linkers/host';
import { localFiles, type Platform } from '../common/platform';

/**
 * Stands for one press of Enter in the box that shows a command. The driver runs only during the check that follows.
 * Later checks get the same answers again, so that a changed file can neither run a program nor choose its options.
 */
export class DriverConsent {
  private readonly answers = new Map<string, DriverAnswer>();
  private hasExpired = false;

  constructor(private readonly platform: Platform) {}

  expire(): void {
    this.hasExpired = true;
  }

  async ask(question: DriverQuestion, folder: vscode.Uri): Promise<DriverAnswer> {
    const key = JSON.stringify([question, folder.toString()]);
    const answer = this.answers.get(key) ?? (await this.run(question, folder));
    this.answers.set(key, answer);
    return answer;
  }

  private run(question: DriverQuestion, folder: vscode.Uri): Promise<DriverAnswer> | DriverAnswer {
    const local = localFiles(this.platform, folder);
    if (!local) return { problem: 'cannot be run in the browser or in a virtual workspace' };
    if (!vscode.workspace.isTrusted)
      return { problem: 'is not run in Restricted Mode, so trust the workspace and check the command again' };
    if (this.hasExpired)
      return { problem: 'would have to be asked anew and runs only on request, so check the command again' };
    return local.runDriver(question, folder);
  }
}
