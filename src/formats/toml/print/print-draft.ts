import { quote } from '../../../errors.js';
import { type Data, isRecord } from '../../core/data.js';
import { withLf } from '../../core/source.js';
import { refuse } from '../../core/text-value.js';
import { commentsAround, countCommentsOf, indentOf } from '../read/entry-lines.js';
import { firstEntryOf, memberOf, type TomlDocument, type TomlEntry, type TomlValue } from '../read/tree.js';
import { type Draft, draftMembersOf } from './draft.js';
import { printTomlKey, printTomlScalar } from './print-toml-scalar.js';
import { entryLines, keyTextOf, type PrintedEntry, type PrintedField, rekey } from './toml-excerpt.js';

/** Where a field is to be written. */
export interface FieldPlace {
  /** The dotted keys ahead of the field's own in a pair, with the last dot. */
  readonly pairPrefix: string;
  /** The same for a header, or undefined where no header can stand. */
  readonly headerPrefix: string | undefined;
  /** A stored value that stands for the same thing, whose type of scalar and form of table are followed. */
  readonly model?: TomlValue;
  /** A stored field nearby, whose spacing and quotes are followed. */
  readonly neighbour?: TomlValue;
}

/** Whether data can be written under headers. */
const suitsHeaders = (data: Data): boolean =>
  isRecord(data) || (Array.isArray(data) && data.length > 0 && data.every(isRecord));

/** Prints new values in the style of a document. Text that a draft brings is kept, or the draft is refused. */
export class DraftPrinter {
  #equals: string | undefined;
  #padding: string | undefined;

  constructor(private readonly document: TomlDocument) {}

  field(draft: Draft, place: FieldPlace): PrintedField {
    const { stored, data } = draft;
    const { pairPrefix, headerPrefix, model } = place;
    const key = keyOf(draft);
    const header = `${headerPrefix}${key}`;
    if (stored) {
      const printed = rekey(stored.document, stored.value, { pair: pairPrefix + key, header });
      if (headerPrefix !== undefined || printed.sections.length === 0) return printed;
    } else if (headerPrefix !== undefined && suitsHeaders(data) && !model?.text) {
      const sections = Array.isArray(data)
        ? draftMembersOf(draft).flatMap((row) => this.section(row, header, true, model?.members.at(-1)))
        : this.section(draft, header, false, model);
      return { pairs: [], sections };
    }
    const neighbour = model ?? place.neighbour;
    const value = this.#inline(draft, model, place.neighbour);
    return {
      pairs: [{ text: pairPrefix + key + this.#equalsLike(neighbour) + value, above: [], beside: '' }],
      sections: [],
    };
  }

  /** A record under a header, followed by the tables inside it. */
  section(draft: Draft, header: string, isRow: boolean, model: TomlValue | undefined): readonly string[] {
    const { stored, lines } = draft;
    if (stored && stored.value.header === firstEntryOf(stored.value)) {
      return rekey(stored.document, stored.value, { pair: '', header, isRow }).sections;
    }
    const modelPair = model?.header && model.entries.find(({ type, depth }) => type === 'pair' && depth <= model.depth);
    const indent = modelPair ? indentOf(this.document, modelPair) : '';
    const members = draftMembersOf(draft).map((member) =>
      this.field(member, {
        pairPrefix: '',
        headerPrefix: `${header}.`,
        model: model && memberOf(model, member.name),
        neighbour: model?.members[0],
      }),
    );
    const pairs = lines ?? members.flatMap((member) => member.pairs.map((pair) => entryLines(pair, indent))).join('');
    const inner = members.flatMap((member) => member.sections);
    if (!isRow && pairs === '' && inner.length > 0) return inner;
    const opening = { text: isRow ? `[[${header}]]` : `[${header}]`, ...commentsOf(draft) };
    return [entryLines(opening, model?.header ? indentOf(this.document, model.header) : '') + pairs, ...inner];
  }

  element(draft: Draft, model: TomlValue | undefined): PrintedEntry {
    return { text: this.#inline(draft, model), ...commentsOf(draft) };
  }

  /** A value to stand where no comment can come with it. */
  value(draft: Draft, model: TomlValue | undefined, neighbour?: TomlValue): string {
    const { above, beside } = commentsOf(draft);
    if (above.length > 0 || beside) throw losesComments(draft.name);
    return this.#inline(draft, model, neighbour);
  }

  #inline(draft: Draft, model: TomlValue | undefined, neighbour?: TomlValue): string {
    const { data, stored, lines } = draft;
    if (lines !== undefined) throw refuse('Only one value can stand here. Write a table as { key = value }.');
    if (stored?.value.text) return withLf(stored.document.source.slice(stored.value.text));
    if (stored && countCommentsOf(stored.document, stored.value) > 0) throw losesComments(draft.name);
    const members = draftMembersOf(draft);
    if (Array.isArray(data))
      return `[${members.map((member) => this.value(member, model?.members.at(-1))).join(', ')}]`;
    if (isRecord(data)) {
      const pairs = members.map((member) => {
        const like = model && memberOf(model, member.name);
        return keyOf(member) + this.#equalsLike(like) + this.value(member, like, neighbour);
      });
      return pairs.length > 0 ? `{${this.padding}${pairs.join(', ')}${this.padding}}` : '{}';
    }
    const { source } = this.document;
    if (model?.form === 'scalar' && model.text) return printTomlScalar(data, source.slice(model.text));
    const followsLiteral = neighbour?.text && source.text[neighbour.text.start] === "'" && !String(data).includes('\n');
    return printTomlScalar(data, followsLiteral ? "'" : '');
  }

  /** What stands inside the braces of the document's first inline table. */
  get padding(): string {
    const firstIn = (value: TomlValue): TomlValue | undefined => {
      if (value.form === 'inline' && value.members.length > 0) return value;
      for (const member of value.members) {
        const found = firstIn(member);
        if (found) return found;
      }
      return undefined;
    };
    if (this.#padding === undefined) {
      const table = firstIn(this.document.root);
      this.#padding = table?.text && table.contained[0]?.start === table.text.start + 1 ? '' : ' ';
    }
    return this.#padding;
  }

  /** An equals sign with spaces around it, unless the neighbour, or else the document's first pair, has none. */
  #equalsLike(neighbour: TomlValue | undefined): string {
    const { source, root } = this.document;
    const equalsIn = (pair: TomlEntry | undefined): string =>
      pair && /^=\S/.test(source.text.substr(pair.keys.at(-1)?.end ?? 0, 2)) ? '=' : ' = ';
    const entry = neighbour && firstEntryOf(neighbour);
    if (entry?.type === 'pair') return equalsIn(entry);
    this.#equals ??= equalsIn(root.contained.find(({ type }) => type === 'pair'));
    return this.#equals;
  }
}

/** A stored key keeps its quotes unless it is renamed. */
function keyOf({ name, stored }: Draft): string {
  const written = stored?.value.name === name ? keyTextOf(stored.document, stored.value) : undefined;
  return written ?? printTomlKey(name);
}

/** The comments around a stored value that has one entry. Those of a table go with its own entries. */
function commentsOf({ stored }: Draft): Omit<PrintedEntry, 'text'> {
  return stored?.value.text ? commentsAround(stored.document, firstEntryOf(stored.value)) : { above: [], beside: '' };
}

export function losesComments(name: string): Error {
  const subject = name === '' ? 'The value' : quote(name);
  return refuse(`${subject} has comments that its new place cannot hold. If they may go, remove them first.`);
}
