// Checks link commands against files in memory, and against a driver that only answers.
import { posix } from 'node:path';
import { Task } from '../../../src/core/base/task';
import { checkLink } from '../../../src/core/link';
import { verdictOf } from '../../../src/core/link/result';
import { LinkReport } from '../../../src/core/views/link-report';
import { decoder } from '../../../src/formats';
import { planOfCommand } from '../../../src/linkers';
import type { CommandHost, DriverAnswer, DriverQuestion } from '../../../src/linkers/host';
import type { Files } from '../../harness/files';
import { decode } from './decode';

/** Answers as gcc does, with a start-up file before the user's arguments and the C library after them. */
export function answerAsGcc({ args }: DriverQuestion): DriverAnswer {
  const forLinker = args.flatMap((arg) =>
    /^-([lLT].|shared$)/.test(arg) ? arg : (/^-Wl,(.*)/.exec(arg)?.[1] ?? []),
  );
  const start = args.includes('-shared') ? '' : '-pie /usr/lib/crt1.o';
  return {
    status: 0,
    output: `Target: x86_64-linux-gnu\ngcc version 12.2.0 (Example)\n /usr/lib/gcc/collect2 -fno-lto -m elf_x86_64 --as-needed ${start} ${forLinker.join(' ')} -L/usr/lib -lc\n`,
  };
}

export function memoryHost(
  files: Files,
  { variables = {} as Record<string, string>, answer = answerAsGcc, isWindows = false } = {},
) {
  const byPath = new Map(
    Object.entries(files).map(([name, data]) => [posix.resolve('/work', name), Buffer.from(data)]),
  );
  const questions: DriverQuestion[] = [];
  let folder = '/work';
  const host: CommandHost = {
    decoder,
    isWindows,
    async open(name) {
      const address = posix.resolve(folder, name);
      const data = byPath.get(address);
      return data && { name, address, library: await decode(data, name) };
    },
    async peek(name, visit) {
      const file = await host.open(name);
      if (file) await visit(file);
    },
    async list(name) {
      const prefix = posix.join(posix.resolve(folder, name), '/');
      const names = [...byPath.keys()]
        .filter((path) => path.startsWith(prefix))
        .map((path) => path.slice(prefix.length).split('/')[0]);
      return names.length > 0 ? [...new Set(names)] : undefined;
    },
    openNamed: (name, by) => host.open(posix.resolve(posix.dirname(by.address), name)),
    eachNearby: async () => undefined,
    variable: (name) => variables[name],
    async enter(name) {
      const exists = (await host.list(name)) !== undefined;
      if (exists) folder = posix.resolve(folder, name);
      return exists;
    },
    read: async (name) => byPath.get(posix.resolve(folder, name)),
    async askDriver(question) {
      questions.push(question);
      return answer(question);
    },
  };
  return { host, questions };
}

export async function checkCommand(
  command: string,
  files: Files,
  options?: Parameters<typeof memoryHost>[1],
) {
  const { host, questions } = memoryHost(files, options);
  const result = await checkLink(await planOfCommand(command, host), host, new Task());
  const report = await LinkReport.of(result);
  const findings = report.findings().map(({ code, message }) => `${code} ${message}`);
  return {
    result,
    questions,
    verdict: verdictOf(result),
    findings: findings.join('\n'),
    kept: Object.fromEntries(
      result.image?.weight.objects.map(({ owner, size }) => [owner.displayName, size]) ?? [],
    ),
    lines: Array.from(report.lines(), ({ text }) => text),
  };
}
