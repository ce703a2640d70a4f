/** How many bytes `identify` gets to see. */
export const HEAD_BYTES = 1024;

export interface Identity {
  /** The format's name in JSON. */
  id: string;
  title: string;
  /** Workspace searches list libraries; `check` takes checked objects too; the rest is opened on request. */
  role: 'library' | 'checked object' | 'object';
  /** Holds machine code or bitcode for some target. */
  compiled?: boolean;
  /** The format is for one processor alone, so its title tells which. */
  impliesProcessor?: boolean;
}

/** What the first bytes of a file say it is. */
export interface ContentKind extends Omit<Identity, 'role'> {
  role: Identity['role'] | 'compressed' | 'text' | 'image' | 'data';
}

/** Whether the decoder has something to say about content of this kind. */
export function isDecodable(kind: ContentKind): boolean {
  return kind.role !== 'text' && kind.role !== 'image' && kind.role !== 'data';
}

/** Whether "Show Code" is worth offering for a member. */
export function mayHoldCode(kind: ContentKind | undefined): boolean {
  return kind?.role === 'compressed' || (kind?.compiled === true && kind.role !== 'library');
}
