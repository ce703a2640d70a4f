// Draws the parts as rectangles, each divided once more where there is room. The treemap is for the mouse only, since
// the table beside it offers the same by keyboard.
import { hierarchy, treemap, type HierarchyRectangularNode } from 'd3-hierarchy';
import type { JSX } from 'preact';
import { useLayoutEffect, useMemo, useRef, useState } from 'preact/hooks';
import { byteSize, counted, percentage } from '../../src/core/base/text';
import type { SizeMap, SizeQuery, TreemapTile } from '../../src/protocol';
import { classes } from '../controls/basics';
import { tooltipHandlers } from '../controls/Tooltip';
import { openPart } from './navigation';

/** The room that a tile's label needs, in pixels. */
const LABEL = { height: 17, width: 34 };
const HOVER_MS = 150;

type TileRectangle = HierarchyRectangularNode<TreemapTile>;

interface TreemapProps {
  map: SizeMap | undefined;
  query: SizeQuery;
  selectedKey?: string;
  /** Called for a click on the tile of a part. `query` leads to the level that holds the part. */
  onPick: (query: SizeQuery, part: TreemapTile, click: { isSelected: boolean }) => void;
}

/** Depth 1 holds the table's parts, and depth 2 the parts inside those. */
function layOut(tiles: TreemapTile[], width: number, height: number): TileRectangle[] {
  const root = hierarchy<TreemapTile>(
    { name: '', size: 0, memorySize: 0, hasParts: true, tiles },
    (tile) => tile.tiles,
  );
  const hasRoomForInnerTiles = ({ x0, x1, y0, y1 }: TileRectangle): boolean =>
    x1 - x0 > 2 * LABEL.width && y1 - y0 > 2.5 * LABEL.height;
  const layout = treemap<TreemapTile>()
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
        (node.depth === 1 || (node.depth === 2 && hasRoomForInnerTiles(node.parent!))),
    );
}

export function Treemap({ map, query, selectedKey, onPick }: TreemapProps): JSX.Element {
  const element = useRef<HTMLDivElement>(null);
  const [{ width, height }, setExtent] = useState({ width: 0, height: 0 });
  useLayoutEffect(() => {
    const observer = new ResizeObserver(([entry]) =>
      setExtent({ width: entry!.contentRect.width, height: entry!.contentRect.height }),
    );
    observer.observe(element.current!);
    return () => observer.disconnect();
  }, []);
  const rectangles = useMemo(() => layOut(map?.tiles ?? [], width, height), [map, width, height]);

  function renderTile({ data: tile, parent, depth, x0, x1, y0, y1 }: TileRectangle): JSX.Element {
    const outer = depth === 2 ? parent!.data : undefined;
    const isSelected = !outer && tile.key !== undefined && tile.key === selectedKey;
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
      const level = outer ? { ...query, path: [...query.path, outer.key!] } : query;
      if (tile.key !== undefined) onPick(level, tile, { isSelected });
      else if (outer) openPart(query, outer);
    };
    return (
      <div
        class={classes('tile', outer && 'inner', isSelected && 'selected')}
        data-kind={tile.kind ?? (tile.key === undefined ? 'rest' : 'member')}
        style={{ left: `${x0}px`, top: `${y0}px`, width: `${x1 - x0}px`, height: `${y1 - y0}px` }}
        onClick={onClick}
        {...tooltipHandlers(describe, HOVER_MS)}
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
      {rectangles.map(renderTile)}
    </div>
  );
}
