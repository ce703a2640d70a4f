// Looks up what debug information says of a symbol, for hovers.
import type * as vscode from 'vscode';
import type { Task } from '../../core/base/task';
import { objectOf } from '../../core/model/contents';
import { isDefined, type ObjectSymbol } from '../../core/model/object';
import type { SourcePosition } from '../../core/model/source-position';
import type { Libraries } from '../libraries/libraries';

export interface Declaration {
  text: string;
  source?: SourcePosition;
  /** The object that defines the symbol, and the symbol's position in it. */
  object: vscode.Uri;
  position: number;
}

/** Gives undefined unless the object defines the symbol and describes it. */
export function declarationIn(
  libraries: Libraries,
  uri: vscode.Uri,
  name: string,
  task: Task,
): Promise<Declaration | undefined> {
  return libraries.use(
    uri,
    async ({ library }) => {
      const object = objectOf(library);
      const debugInfo = await object?.debugInfo?.(task);
      if (!object || !debugInfo) return undefined;
      const isWanted = (symbol: ObjectSymbol): boolean => symbol.name === name && isDefined(symbol);
      const { symbols } = object;
      let position = -1;
      await task.repeat(() => ++position < symbols.length && !isWanted(symbols.at(position)!));
      const definition =
        position < symbols.length && (await debugInfo.definitionOf(symbols.at(position)!, task));
      if (!definition) return undefined;
      const { spellDefinition } = await import('../../core/debug/spelling');
      return { text: spellDefinition(definition).text, source: definition.source, object: uri, position };
    },
    task,
  );
}
