// A picture of a type's bytes, in which each field is a box as wide as it is large. The table says the same in words.
import type { JSX } from 'preact';
import { useMemo } from 'preact/hooks';
import { counted, grouped } from '../../src/core/base/text';
import type { LayoutLine } from '../../src/protocol';
import { classes } from '../controls/basics';
import { byteRows, bytesPerRow, type BytePiece } from './byte-rows';

/** This many colours are in types.css. */
const COLOUR_COUNT = 5;

/** The class that gives a line its colour, in the picture and in the table. */
export function colourClass({ role }: LayoutLine, index: number): string {
  return role === 'padding' ? 'hole' : `colour-${index % COLOUR_COUNT}`;
}

interface BytePictureProps {
  size: number;
  lines: LayoutLine[];
  pointed: number | undefined;
  onPoint: (line: number | undefined) => void;
}

export function BytePicture({ size, lines, pointed, onPoint }: BytePictureProps): JSX.Element | null {
  const rows = useMemo(() => byteRows(lines, size), [lines, size]);
  if (rows.length === 0) return null;
  const rowSize = bytesPerRow(size);

  function renderPiece({ line: index, start, width, lane }: BytePiece): JSX.Element {
    const line = lines[index]!;
    return (
      <span
        class={classes('piece', colourClass(line, index), index === pointed && 'pointed')}
        style={{ left: `${start * 100}%`, width: `${width * 100}%`, '--lane': lane }}
        title={`${line.label}: offset ${line.offset}, size ${line.size}`}
        onMouseEnter={() => onPoint(index)}
      >
        {line.role !== 'padding' && line.label}
      </span>
    );
  }

  return (
    <div
      class="byte-picture"
      role="img"
      aria-label={`The ${counted(size, 'byte')} of the type, ${rowSize} to a row`}
      onMouseLeave={() => onPoint(undefined)}
    >
      <span />
      <span class="byte-numbers">
        {Array.from({ length: rowSize }, (_, byte) => (
          <span>{(rowSize <= 16 || byte % 4 === 0) && byte}</span>
        ))}
      </span>
      <span />
      {rows.map(({ offset, repeats, laneCount, pieces }) => (
        <>
          <span class="number">{grouped(offset)}</span>
          <span class="byte-row" style={{ '--lanes': laneCount }}>
            {pieces.map(renderPiece)}
          </span>
          <span class="number">{repeats > 1 && `×${grouped(repeats)}`}</span>
        </>
      ))}
    </div>
  );
}
