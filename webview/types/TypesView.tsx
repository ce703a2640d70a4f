// The Types tab: the types in a file's debug information as a list, beside the layout of the selected one.
import type { JSX } from 'preact';
import { counted } from '../../src/core/base/text';
import { Remarks } from '../controls/Remarks';
import { useAnswer, useLatest } from '../store/host';
import { state } from '../store/state';
import { TypeList } from './TypeList';

export function TypesView(): JSX.Element {
  // This request reads every member, and so has the progress bar. The list's own requests are sent after it.
  const overview = useLatest(useAnswer('typeOverview', undefined));
  if (!overview) {
    const { memberCount } = state.summary!;
    const scope = memberCount > 0 ? ` of ${counted(memberCount, 'member')}` : '';
    return (
      <p class="types-notice muted" role="status">
        {state.interruption === undefined
          ? `Reading the debug information${scope}…`
          : 'The types have not been read.'}
      </p>
    );
  }
  return (
    <>
      {overview.typeCount === 0 && (
        <p class="types-notice" role="status">
          There are no types to show.
          {overview.hasDebugInfo &&
            " Compilers record them only in full debug information, and not with -g1 or with Rust's debuginfo=1."}
        </p>
      )}
      <Remarks remarks={overview.remarks} />
      {overview.typeCount > 0 && <TypeList overview={overview} />}
    </>
  );
}
