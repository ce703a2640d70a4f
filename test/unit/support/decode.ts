import assert from 'node:assert/strict';
import type { Compression } from '../../../src/core/decode/compression';
import type { Format } from '../../../src/core/decode/format';
import { FormatRegistry } from '../../../src/core/decode/registry';
import { contentsAs, objectOf } from '../../../src/core/model/contents';
import { checkDeeply } from '../../../src/core/check';
import { agreedFacts, buildProfileOf } from '../../../src/core/facts';
import { buildRows } from '../../../src/core/views/build';
import { checkLink } from '../../../src/core/link';
import { ReferenceTable } from '../../../src/core/link/references';
import { SizeMeasure, SizePart } from '../../../src/core/size';
import { items } from '../../../src/core/base/sequence';
import { Task } from '../../../src/core/base/task';
import { bytesSource, type ByteRange } from '../../../src/core/bytes/source';
import { CrossReferences } from '../../../src/core/link/cross-references';
import { MemberWalk } from '../../../src/core/decode/member-walk';
import { Outline, type OutlineItem } from '../../../src/core/decode/outline';
import { memberSource, type Library } from '../../../src/core/model/library';
import { LinkReport } from '../../../src/core/views/link-report';
import { planOfFiles } from '../../../src/linkers/file-list';
import { decoder } from '../../../src/formats';
import { documentOf, reader } from './code';

export const task = new Task();

export const decode = (data: Uint8Array, name = 'file') =>
  decoder.open(bytesSource(new Uint8Array(data)), name, task);
export const codesOf = async (data: Uint8Array, name?: string) =>
  (await decode(data, name)).diagnostics.map(({ code }) => code);
export const propertiesOf = (library: Library) =>
  Object.fromEntries(library.properties.map(({ key, value }) => [key, value]));
export const symbolsOf = (library: Library) => [...items(library.symbols)];
export const indexOf = (library: Library) => symbolsOf(library).map(({ name, member }) => [name, member]);
/** A registry that knows only the given formats. */
export const registryOf = (formats: Format[], compressions: Compression[] = []) =>
  new FormatRegistry({
    formats,
    compressions,
    foreignFormatOf: () => undefined,
    defaultToolchain: decoder.registry.defaultToolchain,
  });

export const sectionsOf = (library: Library) => [...items(objectOf(library)!.sections)];
export const relocationsOf = (library: Library) =>
  sectionsOf(library).flatMap(({ relocations }) => [...items(relocations)]);
export const buildOf = async (data: Uint8Array) => {
  const library = await decode(data);
  return agreedFacts(await buildProfileOf(library, new MemberWalk(library, decoder, task)));
};
export const outlineOf = (library: Library) => new Outline(library, decoder, task);
export const deepDiagnostics = (library: Library) =>
  checkDeeply(library, new MemberWalk(library, decoder, task));

export function filesOf(library: Library) {
  return [...library.members].map((member) => {
    const source = memberSource(library, member);
    return { name: member.name, data: Buffer.from(source.read(0, source.size)) };
  });
}

export async function nodesOf(library: Library) {
  const all: OutlineItem[] = [];
  await outlineOf(library).visit((item) => all.push(item), task, new MemberWalk(library, decoder, task));
  return all;
}

function assertSoundObject(library: Library) {
  const isInFile = ({ offset, size }: ByteRange) => offset >= 0 && offset + size <= library.source.size;
  assert.equal(library.symbols, objectOf(library)!.symbols);
  for (const { name, bytes, fileSize, record } of sectionsOf(library)) {
    assert.ok(bytes.size <= fileSize && isInFile(record), `section ${name}`);
    assert.equal(bytes.read(0, 64).length, Math.min(64, bytes.size));
  }
  for (const { type, record } of relocationsOf(library)) assert.ok(type !== '' && isInFile(record), type);
  for (const { name, record } of symbolsOf(library)) assert.ok(isInFile(record), `symbol ${name}`);
}

async function assertSoundCode(library: Library) {
  // These words betray a missing value, unless the file has them in a name.
  const MISSING_VALUE = /undefined|NaN/;
  const { source } = library;
  const hasTheWords = MISSING_VALUE.test(Buffer.from(source.read(0, source.size)).toString('latin1'));
  for (const request of [{}, { comparable: true }, { embedded: true }]) {
    const { lines, code, base = 0 } = await documentOf(library, request);
    for (const { text, line } of lines) {
      const { offset = 0, size = 0 } = line?.range ?? {};
      assert.doesNotMatch(text, /\p{Cc}/u);
      if (!hasTheWords) assert.doesNotMatch(text.replace(/"[^"]*"/g, ''), MISSING_VALUE);
      assert.ok(offset >= 0 && base + offset + size <= library.source.size, text);
    }
    for (const { offset, message } of code?.diagnostics.toArray() ?? [])
      assert.ok(offset >= 0 && offset < library.source.size, message);
  }
}

async function assertPartsAddUp(whole: SizePart, size: number) {
  const parts = await whole.parts(task);
  assert.equal(
    parts.reduce((sum, part) => sum + part.size, 0),
    size,
    `the parts of "${whole.name}"`,
  );
  for (const part of parts.filter(({ hasParts }) => hasParts)) await assertPartsAddUp(part, part.size);
}

async function assertSoundAnalyses(library: Library) {
  for (const grouping of ['member', 'section', 'symbol'] as const)
    await assertPartsAddUp(await new SizeMeasure(library, decoder).by(grouping, task), library.source.size);
  const table = await new ReferenceTable().complete(library, decoder, task);
  const names = table.names.slice(0, 3).map(({ name }) => name);
  const references = new CrossReferences(library, table, reader);
  for (const name of names)
    for await (const { uses, name: user } of references.usesOf(name, undefined, task))
      await uses.targetsOf(user, task);
  const file = { name: 'file', address: 'file', library };
  const nothing = async () => undefined;
  const host = {
    decoder,
    open: nothing,
    peek: nothing,
    list: nothing,
    openNamed: async () => file,
    eachNearby: nothing,
  };
  const plan = planOfFiles({ inputs: [{ file }, { file }], required: names });
  const report = await LinkReport.of(await checkLink(plan, host, task));
  for (const { text } of report.lines()) assert.doesNotMatch(text, /\p{Cc}/u);
  for (const { offset, message } of report.findings())
    assert.ok(offset >= 0 && offset <= library.source.size, message);
}

export async function assertSoundFacts(library: Library) {
  const isInFile = ({ offset, size }: ByteRange) => offset >= 0 && offset + size <= library.source.size;
  for (const { label, values } of await buildRows(library, decoder, task))
    for (const { text, witnesses } of values) {
      assert.doesNotMatch(text + witnesses[0].reason, /\p{Cc}/u);
      assert.ok(witnesses.every(isInFile), `the evidence for ${label}`);
    }
  const object = objectOf(library);
  for (const { subject, evidence } of (await object?.linkConstraints?.()) ?? [])
    assert.ok(isInFile(evidence), subject);
  object?.linkTimeCode?.();
}

/** Asserts what must hold for any bytes at all, and exercises every view of the model. */
export async function assertSound(library: Library) {
  const diagnostics = await deepDiagnostics(library);
  for (const { code, message, offset, length } of diagnostics) {
    assert.notEqual(code, 'LIB3602', message);
    assert.ok(
      Number.isInteger(offset) && offset >= 0 && offset + length <= Math.max(1, library.source.size),
      `${code} at ${offset}+${length}`,
    );
    assert.doesNotMatch(message.replace(/"[^]*"/, ''), /undefined|NaN/);
  }

  const ancestors = [{ offset: 0, size: library.source.size, covered: 0, isLeaf: true }];
  const closeTo = (depth: number) => {
    while (ancestors.length > depth) {
      const { offset, size, covered, isLeaf } = ancestors.pop()!;
      assert.ok(isLeaf || covered === offset + size, `children of the node at ${offset} end at ${covered}`);
    }
  };
  for (const { offset, size, path, node } of await nodesOf(library)) {
    closeTo(path.length);
    const parent = ancestors.at(-1)!;
    assert.ok(
      offset >= parent.offset && offset + size <= parent.offset + parent.size,
      `${node.label} leaves its parent`,
    );
    assert.ok(offset <= parent.covered, `no node covers the byte before ${node.label} at ${offset}`);
    Object.assign(parent, { covered: Math.max(parent.covered, offset + size), isLeaf: false });
    ancestors.push({ offset, size, covered: offset, isLeaf: true });
  }
  assert.ok(library.source.size === 0 || !ancestors[0].isLeaf, 'the file has no nodes');
  closeTo(0);

  for (const { name } of symbolsOf(library)) assert.equal(typeof name, 'string');
  for (const { time } of library.members) if (time !== undefined) new Date(time).toISOString();
  if (objectOf(library)) assertSoundObject(library);
  if (objectOf(library)) await assertSoundCode(library);
  await assertSoundAnalyses(library);
  await assertSoundFacts(library);
  const module = contentsAs(library, 'module with members');
  Array.from(module?.report?.() ?? []);
  if (module?.metadataJson) JSON.parse([...module.metadataJson()].join(''));
}
