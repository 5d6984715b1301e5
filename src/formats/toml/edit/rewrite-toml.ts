import { type Data, isRecord } from '../../core/data.js';
import type { NewChild } from '../../core/node.js';
import type { Origins } from '../../core/origins/origins.js';
import { applySplices, type Splice } from '../../core/splice.js';
import { refuse } from '../../core/text-value.js';
import {
  diffMembers,
  type Insertion,
  keepsStoredText,
  toChild,
  type Wanted,
  wantedMembers,
} from '../../structured/changes.js';
import { type Draft, draftOf, parseExcerpt } from '../print/draft.js';
import { tomlExcerptOf } from '../print/toml-excerpt.js';
import { memberOf, type TomlDocument, type TomlValue } from '../read/tree.js';
import { TomlEditor } from './toml-editor.js';

/**
 * Gives a value new data, touching only what differs. The text of each value inside it follows that value.
 * @param origins traced for `data`
 */
export function rewriteToml(document: TomlDocument, top: TomlValue, data: Data, origins: Origins): Splice[] {
  const editor = new TomlEditor(document);
  const whole = { name: '', data, origin: origins.root };
  if (!top.parent && !isRecord(data)) throw refuse('A TOML file is a record. Put the value under a key.');
  if (whole.origin.path?.length === 0) set(editor, top, whole);
  else if (top.parent) editor.overwrite(top, toDraft(whole));
  else if (isRecord(data)) {
    origins.membersOf(whole.origin, data);
    editor.empty(top, () => false);
    editor.insert(top, wantedMembers(whole).map(toDraft));
  }
  return editor.splices();

  function set(target: TomlEditor, value: TomlValue, wanted: Wanted): void {
    if (keepsStoredText(wanted, origins)) return;
    const outgrowsHeaders = value.form === 'rows' && Array.isArray(wanted.data) && !wanted.data.every(isRecord);
    const changes = outgrowsHeaders ? undefined : diffMembers(value.members, wanted, origins);
    if (!changes) {
      target.overwrite(value, toDraft({ ...wanted, origin: { members: wanted.origin.members } }));
      return;
    }

    const memberAt = (index: number): TomlValue => value.members[index] as TomlValue;
    const inserted: Insertion<Wanted>[] = [...changes.inserted];
    for (const change of changes.changed) {
      const member = memberAt(change.index);
      if (member.name === change.name) set(target, member, change);
      else if (member.text || keepsStoredText(change, origins)) {
        target.rename(member, change.name);
        set(target, member, change);
      } else {
        // New entries inside a table would repeat its old name, so the table is written anew.
        target.remove(member, true);
        inserted.push({ index: change.index, children: [change] });
      }
    }
    if (changes.removed.length === value.members.length && inserted.length === 0) {
      const moved = new Set([...(changes.moved ?? [])].map(memberAt));
      target.empty(value, (member) => moved.has(member));
      return;
    }
    for (const index of changes.removed) target.remove(memberAt(index), changes.moved?.has(index));
    for (const { index, children } of inserted) target.insert(value, children.map(toDraft), { index });
  }

  function toDraft(wanted: Wanted): Draft {
    return draftOf(toChild(wanted, 'field', excerpt), document);
  }

  /** The text of the stored value that a wanted one comes from, edited to hold the wanted data. */
  function excerpt(wanted: Wanted): NewChild['original'] {
    const { path = [], copied } = wanted.origin;
    if (path.length === 0) return undefined;
    const value = path.reduce((holder, key) => memberOf(holder, key) as TomlValue, top);
    const outer = tomlExcerptOf(document, value, !copied);
    if (keepsStoredText(wanted, origins)) return { format: 'toml', outer };
    const stored = parseExcerpt(outer, document);
    const inner = new TomlEditor(stored.document);
    set(inner, stored.value, wanted);
    return { format: 'toml', outer: applySplices(outer, inner.splices()) };
  }
}
