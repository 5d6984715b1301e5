import type { Data } from '../core/data.js';
import type { DataPath, Key } from '../core/data-path.js';
import type { NewChild } from '../core/node.js';
import type { Origins } from '../core/origins/origins.js';
import { replace, type Splice } from '../core/splice.js';
import { diffMembers, keepsStoredText, type MemberEdits, toChild, type Wanted } from '../structured/changes.js';
import { changeJsonMembers, printJsonMember } from './change-members.js';
import { endsInLineComment } from './comments.js';
import { jsonExcerptOf } from './excerpt.js';
import type { JsonValue } from './json-value.js';
import type { JsonMember } from './scan-members.js';
import { withComma } from './splice-commented.js';

/**
 * Gives a value new data, touching only what differs. The text of each value inside it follows that value.
 * @param origins traced for `data`
 * @param changeTopMembers removes and adds the members of `top` itself
 */
export function rewriteJson(
  top: JsonValue,
  data: Data,
  origins: Origins,
  changeTopMembers = (edits: MemberEdits): Splice[] => changeJsonMembers(top, edits),
): Splice[] {
  const holders = new Map<string, JsonValue>();
  const whole = { name: '', data, origin: origins.root };
  return whole.origin.path?.length === 0 ? set(top, whole) : [overwrite(top, whole)];

  function set(value: JsonValue, wanted: Wanted): Splice[] {
    if (keepsStoredText(wanted, origins)) return [];
    const changes = diffMembers(value.members, wanted, origins);
    if (!changes) return [overwrite(value, { ...wanted, origin: { members: wanted.origin.members } })];
    const inner = changes.changed.flatMap((member) => {
      const { name, start, keyEnd } = value.members[member.index] as JsonMember;
      const splices = set(value.valueAt(member.index), member);
      if (name === member.name) return splices;
      return [replace({ start, end: keyEnd }, JSON.stringify(member.name)), ...splices];
    });
    const kind = value.shape === 'list' ? 'row' : 'field';
    const inserted = changes.inserted.map(({ index, children }) => ({
      index,
      children: children.map((child) => toChild(child, kind, excerpt)),
    }));
    const edits = { ...changes, inserted };
    return inner.concat(value === top ? changeTopMembers(edits) : changeJsonMembers(value, edits));
  }

  function overwrite(value: JsonValue, wanted: Wanted): Splice {
    const text = withComma(printJsonMember(toChild(wanted, 'row', excerpt), value), false);
    return replace(value, endsInLineComment(text) ? `${text}\n${value.indent}` : text);
  }

  /** The text of the stored value that a wanted one comes from, edited to hold the wanted data. */
  function excerpt(wanted: Wanted): NewChild['original'] {
    const { path = [] } = wanted.origin;
    if (path.length === 0) return undefined;
    const holder = valueAt(path.slice(0, -1));
    const index = holder.positionOf(path.at(-1) as Key);
    return { format: 'json', outer: jsonExcerptOf(holder, index, set(holder.valueAt(index), wanted)) };
  }

  /** Each collection is scanned once, however many of its members move. */
  function valueAt(path: DataPath): JsonValue {
    const id = JSON.stringify(path);
    const known = path.length === 0 ? top : holders.get(id);
    if (known) return known;
    const holder = valueAt(path.slice(0, -1));
    const value = holder.valueAt(holder.positionOf(path.at(-1) as Key));
    holders.set(id, value);
    return value;
  }
}
