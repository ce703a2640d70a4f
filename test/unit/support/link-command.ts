import type { Files } from '../../harness/files';
import { libscope, scratch } from './command-line';

/** Checks a command in a folder with these files. `findings` has the text of all of them. */
export async function checkCommand(files: Files, command: string) {
  const { out } = await libscope('link', '--json', '--command', `cd '${scratch(files)()}' && ${command}`);
  const result = JSON.parse(out);
  const findings = [
    ...result.undefined.map(
      ({ symbol, hint }: Record<string, string>) => `undefined ${symbol} ${hint ?? ''}`,
    ),
    ...result.duplicates.map(({ symbol }: Record<string, string>) => `duplicate ${symbol}`),
    ...result.diagnostics.map(({ message }: Record<string, string>) => message),
  ].join('\n');
  const kept: Record<string, number> = Object.fromEntries(
    result.kept.map(({ place, size }: Record<string, unknown>) => [place, size]),
  );
  return { verdict: result.verdict as string, linker: result.linker as string, findings, kept };
}

/** Matches the findings of a link that has none. */
export const CLEAN = /^$/;
