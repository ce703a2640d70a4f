import { items } from '../base/sequence';
import { byteSize, shorten, utcTime, visible } from '../base/text';
import type { Outline } from '../decode/outline';
import { commonFaults } from '../model/diagnostic';
import { displayText } from './display-text';
import { fileMap } from './file-map';
import { keyOf } from './outline-rows';
import type { Expansion, Summary } from './types';

/** With no more top-level nodes than this, there is room to show them open. */
const FEW_NODES = 7;

export async function summarise(outline: Outline, version: number): Promise<Omit<Summary, 'firstRows'>> {
  const { library } = outline;
  const has = (code: string): boolean => library.diagnostics.some((diagnostic) => diagnostic.code === code);
  const facts = library.properties.map(({ key, label, value }) => {
    const isDate =
      typeof value === 'string' &&
      /^\d{4}-\d\d-\d\dT[\d:.]+(Z|\+00:00)$/.test(value) &&
      !Number.isNaN(Date.parse(value));
    const isSize = typeof value === 'number' && key.endsWith('Size');
    const text = isDate
      ? utcTime(Date.parse(value))
      : isSize
        ? byteSize(value)
        : typeof value === 'boolean'
          ? value
            ? 'yes'
            : 'no'
          : String(value);
    return { label: visible(shorten(label, 40)), value: visible(shorten(text, 200)) };
  });
  if (library.compression) facts.unshift({ label: 'Compression', value: library.compression });

  const top = await outline.children(outline.root);
  const firstExpansion: Expansion = {};
  for (const item of top.length <= FEW_NODES ? items(top) : []) {
    if (item.node.children && item.node.member === undefined)
      firstExpansion[keyOf(item)] = displayText(item.node.label);
  }
  return {
    version,
    title: library.title,
    size: library.source.size,
    facts: facts.slice(0, 24),
    diagnostics: [...library.diagnostics],
    map: await fileMap(outline),
    memberCount: library.members.length,
    symbolCount: library.symbols.length,
    keywords: library.keywords,
    hasMetadata: library.metadataJson !== undefined,
    notice: has(commonFaults.unreadable.code)
      ? 'unreadable'
      : has(commonFaults.unknownFormat.code)
        ? 'foreign'
        : undefined,
    firstExpansion,
  };
}
