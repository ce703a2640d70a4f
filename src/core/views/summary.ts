import { items } from '../base/sequence';
import { byteSize, shorten, utcTime, visible } from '../base/text';
import type { Outline } from '../decode/outline';
import { commonFaults, hasFault, tallyText } from '../model/diagnostic';
import type { Library, Property } from '../model/library';
import { displayText } from './display-text';
import { fileMap } from './file-map';
import { keyOf } from './outline-rows';
import type { Expansion, Summary } from './types';

/** With no more top-level nodes than this, there is room to show them open. */
const FEW_NODES = 7;
const MAX_FACTS = 24;

function propertyText({ key, value }: Property): string {
  if (typeof value === 'boolean') return value ? 'yes' : 'no';
  if (typeof value === 'number') return key.endsWith('Size') ? byteSize(value) : String(value);
  const time = /^\d{4}-\d\d-\d\dT[\d:.]+(Z|\+00:00)$/.test(value) ? Date.parse(value) : NaN;
  return Number.isNaN(time) ? value : utcTime(time);
}

function factsOf({ properties, compression }: Library): Summary['facts'] {
  const facts = properties.map((property) => ({
    label: visible(shorten(property.label, 40)),
    value: visible(shorten(propertyText(property), 200)),
  }));
  if (compression) facts.unshift({ label: 'Compression', value: compression });
  return facts.slice(0, MAX_FACTS);
}

function noticeOf({ diagnostics }: Library): Summary['notice'] {
  if (hasFault(diagnostics, commonFaults.unreadable)) return 'unreadable';
  return hasFault(diagnostics, commonFaults.unknownFormat) ? 'foreign' : undefined;
}

async function firstExpansionOf(outline: Outline): Promise<Expansion> {
  const top = await outline.children(outline.root);
  const expansion: Expansion = {};
  for (const item of top.length <= FEW_NODES ? items(top) : []) {
    if (item.node.children && item.node.member === undefined)
      expansion[keyOf(item)] = displayText(item.node.label);
  }
  return expansion;
}

export async function summarise(outline: Outline, version: number): Promise<Omit<Summary, 'firstRows'>> {
  const { library } = outline;
  return {
    version,
    title: library.title,
    size: library.source.size,
    facts: factsOf(library),
    diagnostics: [...library.diagnostics],
    tally: tallyText(library.diagnostics),
    map: await fileMap(outline),
    memberCount: library.members.length,
    symbolCount: library.symbols.length,
    keywords: library.keywords,
    hasMetadata: library.metadataJson !== undefined,
    notice: noticeOf(library),
    firstExpansion: await firstExpansionOf(outline),
  };
}
