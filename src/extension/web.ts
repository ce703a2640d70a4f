import type * as vscode from 'vscode';
import { activateOn } from './activate';

export function activate(context: vscode.ExtensionContext): void {
  activateOn(context, {
    nonce: () => Promise.resolve(crypto.getRandomValues(new Uint32Array(4)).join('')),
    // Web Crypto cannot hash piece by piece.
    async loadHash() {
      const { sha256 } = await import('@noble/hashes/sha2');
      return () => sha256.create();
    },
  });
}
