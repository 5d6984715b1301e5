import { wikiDialectOf } from '../../formats/core/wiki-dialect.js';
import type { Item } from '../../items/index.js';
import type { BlockDisplay } from '../core/renderer.js';

/** MoinMoin's parsers for code and plain text, and the languages that pages name in their place. */
const codeNames = new Set(
  `highlight code text plain cplusplus java pascal python diff irssi irc csv creole rst html xml xslt docbook latex
  apache awk bash c console cpp csharp css go haskell ini javascript js lisp lua make makefile nginx patch perl php
  powershell py python3 r ruby rust scheme sh shell sql tcl tex toml typescript vim`.split(/\s+/),
);

/** How MoinMoin shows a block with one of its own `#!` words. It is undefined for any other item. */
export function moinDisplayOf({ node, source }: Item): BlockDisplay | undefined {
  const { processor, hidden } = node.fence ?? {};
  if (processor === undefined || !wikiDialectOf(source).moin) return undefined;
  if (processor === 'wiki') return hidden ? 'comment' : 'markup';
  // A script's own first line, as in `{{{#!/bin/sh`, names a language too.
  return codeNames.has(processor) || processor.startsWith('/') ? 'code' : undefined;
}

/** The CSS classes of a `#!wiki` block. Of the words after `#!wiki`, only MoinMoin's admonitions count. */
export function wikiBlockClasses({ node, source }: Item): string {
  const opening = source.slice({ start: node.outer.start, end: node.content.start });
  const admonition = /[\s/](caution|warning|important|note|tip)(?=[\s/:]|$)/.exec(opening)?.[1];
  return admonition ? `admonition admonition-${admonition}` : 'markup';
}
