import { Component, type JSX } from 'preact';
import { hexDigits } from '../../src/core/base/text';
import { REGIONS, type Diagnostic } from '../../src/protocol';

const DIGITS = Array.from({ length: 256 }, (_, byte) => hexDigits(byte, 2));
const TINTS = REGIONS.flatMap((region) => [`byte ${region}`, `byte ${region} odd`]);
/** A problem may cover megabytes, of which marking the first is enough. */
const MARKED_BYTES = 64;

export interface HexRowProps {
  index: number;
  offset: number;
  length: number;
  width: number;
  offsetDigits: number;
  /** The page that holds the row, and where in it the row starts. */
  bytes: Uint8Array | undefined;
  tints: Uint8Array | undefined;
  start: number;
  /** These count from the row's start and are clamped, so that a change elsewhere does not redraw it. */
  litFrom: number;
  litTo: number;
  cursor: number;
  problems: Diagnostic[];
}

function printable(byte: number): string {
  return byte >= 0x20 && byte < 0x7f ? String.fromCharCode(byte) : '·';
}

export class HexRow extends Component<HexRowProps> {
  override shouldComponentUpdate(next: HexRowProps): boolean {
    return (Object.keys(next) as (keyof HexRowProps)[]).some((key) => next[key] !== this.props[key]);
  }

  render(): JSX.Element {
    const { index, offset, length, width, offsetDigits, bytes, tints, start, litFrom, litTo, cursor } =
      this.props;
    const endOf = (problem: Diagnostic): number => problem.offset + Math.min(problem.length, MARKED_BYTES);
    const problems = this.props.problems.filter(
      (problem) => problem.offset < offset + length && endOf(problem) > offset,
    );
    const cells: JSX.Element[] = [];
    let text = '';
    // Drawing a screen of empty cells would hold up the first paint. Only the cursor needs its own.
    const isPlaceholder = !bytes && cursor < 0;
    if (isPlaceholder)
      cells.push(
        <span
          role="gridcell"
          class="placeholder"
          aria-label="not loaded"
          data-row-offset={offset}
          style={{ width: `calc(${width} * var(--cell))` }}
        >
          {'·· '.repeat(length)}
        </span>,
      );
    for (let column = 0; column < length && !isPlaceholder; column++) {
      const byte = bytes?.[start + column];
      const at = offset + column;
      const isLit = column >= litFrom && column < litTo;
      const problem = problems.find((each) => at >= each.offset && at < endOf(each));
      const tint = byte === undefined ? 'byte unloaded' : (TINTS[tints?.[start + column] ?? -1] ?? 'byte');
      text += byte === undefined ? ' ' : printable(byte);
      cells.push(
        <span
          role="gridcell"
          id={column === cursor ? 'hex-cursor' : undefined}
          class={`${tint}${isLit ? ' lit' : ''}${problem ? ` ${problem.severity}` : ''}`}
          aria-selected={isLit}
          aria-label={
            byte === undefined
              ? 'not loaded'
              : problem && `${DIGITS[byte]}, ${problem.severity} ${problem.code}`
          }
          data-offset={at}
        >
          {byte === undefined ? '··' : DIGITS[byte]}
        </span>,
      );
    }
    return (
      <div role="row" class="hex-row" aria-rowindex={index + 1}>
        <span role="rowheader">{hexDigits(offset, offsetDigits)}</span>
        {cells}
        <span
          class="text"
          aria-hidden="true"
          data-row-offset={offset}
          style={{ '--missing': width - length, width: `${width}ch` }}
        >
          {text.slice(0, litFrom)}
          {litTo > litFrom && <span class="lit">{text.slice(litFrom, litTo)}</span>}
          {text.slice(Math.max(litFrom, litTo))}
        </span>
      </div>
    );
  }
}
