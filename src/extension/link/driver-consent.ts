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

  /** Says why no driver can run in a folder, in words that follow the driver's name. */
  obstacleIn(folder: vscode.Uri): string | undefined {
    if (!localFiles(this.platform, folder)) return 'cannot be run in the browser or in a virtual workspace';
    return vscode.workspace.isTrusted
      ? undefined
      : 'is not run in Restricted Mode, but only in a trusted workspace';
  }

  private run(question: DriverQuestion, folder: vscode.Uri): Promise<DriverAnswer> | DriverAnswer {
    const problem = this.obstacleIn(folder);
    if (problem !== undefined) return { problem };
    if (this.hasExpired)
      return { problem: 'would have to be asked anew and runs only on request, so check the command again' };
    return localFiles(this.platform, folder)!.runDriver(question, folder);
  }
}
