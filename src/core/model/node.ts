import { sequence, type Sequence } from '../base/sequence';
import type { Task } from '../base/task';
import type { ByteRange } from '../bytes/source';
import type { CodeRequest } from './code';

export const REGIONS = [
  'header',
  'directory',
  'symbols',
  'members',
  'content',
  'padding',
  'unexplained',
  'damaged',
] as const;

/** What a range of bytes is for. It colours the file map and the hex view. */
export type Region = (typeof REGIONS)[number];

/** What a value means, beyond its digits. */
export interface Detail {
  /** Replaces the plain rendering of the value. */
  value?: string;
  meaning?: string;
  /** The set flags, one by one. */
  flags?: string[];
  /** The offset of the bytes that the value points at. */
  link?: number;
  /** Their size, where several nested nodes start at that offset. */
  linkSize?: number;
}

/** A named range of bytes in the outline. */
export interface Node extends Detail {
  label: string;
  offset: number;
  size: number;
  /** One sentence on what the bytes are for. */
  about: string;
  /** Inherited from the parent when absent. */
  region?: Region;
  /** The member that this node stands for. Without children, the node is that member's bytes. */
  member?: number;
  /** For a relocation: the bytes that it patches. */
  patches?: ByteRange;
  /** The code that it stands for. With `embedded`, its bytes are a file of their own. */
  code?: CodeRequest;
  /** The task is for a list that takes long to find. */
  children?: (task: Task) => NodeList | Promise<NodeList>;
}

export interface NodeList extends Sequence<Node> {
  /** Promises that each node starts where the last ended, which spares a pass over a long list. */
  readonly contiguous?: boolean;
}

/** Nodes that follow each other without a gap, each made when it is shown. */
export function contiguousNodes(length: number, make: (index: number) => Node): NodeList {
  return { ...sequence(length, make), contiguous: true };
}
