// What the circumstances of a build leave in a file: its time, its user, its machine. Two builds of the same source
// differ in these, so a comparison names them and does not count them as changes.

export interface BuildTrace {
  /** A noun phrase, such as "time stamps". Traces of one subject are compared. */
  subject: string;
  value: string;
  /** A sentence with the option that keeps the trace out of a build. */
  remedy?: string;
  /** Set for what is stored beside the traces, but changes what a member means to its users. */
  affectsUse?: boolean;
}

/** Gives the traces in the header of the member at a position or, without one, in the file's own headers. */
export type BuildTraceReader = (member?: number) => BuildTrace[];

export const TIME_STAMPS = 'time stamps';
