// Reads version scripts and dynamic lists, which say by patterns which symbols an image offers to others.
import type { Demangle } from '../../core/demangle';
import { hasWildcards, wildcardMatcher } from '../wildcards';
import { ScriptScanner } from './script/scanner';

type Scope = 'global' | 'local';

const PATTERN = /(?:::|[^\s{};:"])+/y;

interface Pattern {
  scope: Scope;
  /** Whether it is held against demangled names. */
  isCxx: boolean;
  matches(name: string): boolean;
}

export class VersionScript {
  /** The names of the versions that it defines. */
  readonly versions = new Set<string>();
  /** The stored names that it lists as global, in full. */
  readonly globalNames: string[] = [];
  private readonly exact = new Map<string, Scope>();
  private readonly patterns: Pattern[] = [];
  /** The scope that "*" gives to whatever nothing else matches. */
  private remainder?: Scope;
  /** It must be set before `scopeOf` is called, if `needsDemangler` is. */
  demangle?: Demangle;
  needsDemangler = false;

  /** `title` names the text in messages. */
  add(text: string, title: string): void {
    const scanner = new ScriptScanner(text, title);
    while (!scanner.isAtEnd) {
      if (!scanner.peek(/\{/y)) this.versions.add(scanner.name(PATTERN));
      this.readPatterns(scanner, 'global', false);
      while (!scanner.take(';')) scanner.name(PATTERN);
    }
  }

  addPattern(pattern: string, scope: Scope = 'global', isCxx = false): void {
    if (pattern === '*') this.remainder = this.remainder === 'global' ? 'global' : scope;
    else if (hasWildcards(pattern)) this.patterns.push({ scope, isCxx, matches: wildcardMatcher(pattern) });
    else this.addName(pattern, scope, isCxx);
  }

  /** A name in full goes before any pattern, and a global pattern before a local one. */
  scopeOf(name: string): Scope | undefined {
    const readable = this.demangle?.(name) ?? name;
    const exact = this.exact.get(name) ?? this.exact.get(readable);
    if (exact) return exact;
    const matching = this.patterns.filter((pattern) => pattern.matches(pattern.isCxx ? readable : name));
    return (matching.find(({ scope }) => scope === 'global') ?? matching[0])?.scope ?? this.remainder;
  }

  private addName(name: string, scope: Scope, isCxx: boolean): void {
    if (!this.exact.has(name)) this.exact.set(name, scope);
    if (scope === 'global' && !isCxx) this.globalNames.push(name);
  }

  private readPatterns(scanner: ScriptScanner, outerScope: Scope, isCxx: boolean): void {
    let scope = outerScope;
    scanner.expect('{');
    scanner.itemsUntil('}', () => {
      const label = scanner.take(/(?:global|local)\s*:(?!:)/y);
      const language = label ? undefined : scanner.take(/extern\s*"[^"]*"/y);
      this.needsDemangler ||= language?.includes('++') === true;
      if (label) scope = label.startsWith('global') ? 'global' : 'local';
      else if (language) this.readPatterns(scanner, scope, language.includes('++'));
      else if (scanner.peek(/"/y)) this.addName(scanner.name(PATTERN), scope, isCxx);
      else this.addPattern(scanner.name(PATTERN), scope, isCxx);
    });
  }
}
