// Prints the milliseconds from opening a library to having the declaration and lines of one of its functions.
import { items } from '../../src/core/base/sequence';
import { Task } from '../../src/core/base/task';
import { spellDefinition } from '../../src/core/debug/spelling';
import { objectOf } from '../../src/core/model/contents';
import { decoder } from '../../src/formats';
import { FileSource } from '../../src/node/file-source';

async function describe(path: string, wanted: string) {
  const start = performance.now();
  const task = new Task();
  const library = await decoder.open(new FileSource(path), path, task);
  const { member } = [...items(library.symbols)].find(({ name }) => name === wanted)!;
  const object = objectOf(await decoder.openMember(library, library.members.at(member)!, task))!;
  const info = (await object.debugInfo!(task))!;
  const definition = await info.definitionOf(
    [...items(object.symbols)].find(({ name }) => name === wanted)!,
    task,
  );
  if (definition?.kind !== 'function' || !spellDefinition(definition).text.includes(wanted))
    throw new Error(`${wanted} has no declaration.`);
  if ((await info.lines(definition.ranges[0], task)).length === 0) throw new Error(`${wanted} has no lines.`);
  console.log(performance.now() - start);
}

void describe(process.argv[2], process.argv[3]);
