export interface LibrarySymbol {
  name: string;
  kind: string;
  offset: number;
  size: number;
  signature?: string;
  documentation?: string;
  /** The position of the defining member. */
  member?: number;
  /** In an object: visible to other objects, private to this one, or only referred to. */
  binding?: 'global' | 'local' | 'undefined';
  /** The name as source code spells it, where the stored one is decorated. */
  sourceName?: string;
}
