import { hierarchy, treemap, type HierarchyRectangularNode } from 'd3-hierarchy';
import { type JSX } from 'preact';
import { useLayoutEffect, useMemo, useRef, useState } from 'preact/hooks';
import { byteSize, counted, percentage } from '../../src/core/base/text';
import type { SizeMap, SizeQuery, Tile } from '../../src/protocol';
import { classes } from '../controls/basics';
import { hoverOf } from '../controls/Tooltip';
import { goToPart, openPart } from './navigation';

const LABEL = { height: 17, width: 34 };
const HOVER_MS = 150;

type Placed = HierarchyRectangularNode<Tile>;

interface Props {
  map: SizeMap | undefined;
  query: SizeQuery;
  selectedKey?: string;
}

function layOut(tiles: Tile[], width: number, height: number): Placed[] {
  const root = hierarchy<Tile>(
    { name: '', size: 0, memorySize: 0, hasParts: true, tiles },
    (tile) => tile.tiles,
  );
  const isRoomy = ({ x0, x1, y0, y1 }: Placed): boolean =>
    x1 - x0 > 2 * LABEL.width && y1 - y0 > 2.5 * LABEL.height;
  const layout = treemap<Tile>()
    .size([width, height])
    .round(true)
    .paddingInner(1)
    .paddingOuter(({ depth }) => (depth === 1 ? 2 : 0))
    .paddingTop(({ depth }) => (depth === 1 ? LABEL.height : 0));
  return layout(root.sum((tile) => (tile.tiles?.length ? 0 : tile.size)))
    .descendants()
    .filter(
      (node) =>
        node.x1 > node.x0 &&
        node.y1 > node.y0 &&
        (node.depth === 1 || (node.depth === 2 && isRoomy(node.parent!))),
    );
}

/** The parts as areas, each divided once more where there is room. The table beside it does the same by keyboard. */
export function Treemap({ map, query, selectedKey }: Props): JSX.Element {
  const element = useRef<HTMLDivElement>(null);
  const [[width, height], setExtent] = useState([0, 0]);
  useLayoutEffect(() => {
    const observer = new ResizeObserver(([entry]) =>
      setExtent([entry!.contentRect.width, entry!.contentRect.height]),
    );
    observer.observe(element.current!);
    return () => observer.disconnect();
  }, []);
  const placed = useMemo(() => layOut(map?.tiles ?? [], width, height), [map, width, height]);

  function renderTile({ data: tile, parent, depth, x0, x1, y0, y1 }: Placed): JSX.Element {
    const outer = depth === 2 ? parent!.data : undefined;
    const describe = (): JSX.Element => (
      <>
        <strong>{tile.name}</strong>
        <div class="muted">
          {[
            outer && `in ${outer.name}`,
            tile.kind,
            counted(tile.size, 'byte'),
            percentage(tile.size, map!.size),
          ]
            .filter(Boolean)
            .join(', ')}
        </div>
      </>
    );
    const onClick = (): void => {
      if (!outer) goToPart(query, tile);
      else if (tile.key === undefined) openPart(query, outer);
      else goToPart({ ...query, path: [...query.path, outer.key!] }, tile);
    };
    return (
      <div
        class={classes(
          'tile',
          outer ? 'inner' : tile.key !== undefined && tile.key === selectedKey && 'selected',
        )}
        data-kind={tile.kind ?? (tile.key === undefined ? 'rest' : 'member')}
        style={{ left: `${x0}px`, top: `${y0}px`, width: `${x1 - x0}px`, height: `${y1 - y0}px` }}
        onClick={onClick}
        {...hoverOf(describe, HOVER_MS)}
      >
        {x1 - x0 > LABEL.width && y1 - y0 >= LABEL.height && (
          <>
            {tile.name} <small>{byteSize(tile.size)}</small>
          </>
        )}
      </div>
    );
  }

  return (
    <div class="treemap" ref={element} role="img" aria-label="Treemap of the parts in the table">
      {placed.map(renderTile)}
    </div>
  );
}
