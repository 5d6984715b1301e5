import type { Branch, Versions } from '../core/sides.js';
import type { ChildSlot, ItemLayout } from './layout.js';

/** How the children of a collection are set out. */
export interface ChildStyle {
  /** What precedes a child that is not the first on its parent's line. */
  readonly lead: string;
  /** The line end after a child between brackets, or nothing if they share a line. */
  readonly trail: string;
  readonly beforeComma: string;
  readonly hasFinalComma: boolean;
}

/** What a side shows of its style. With few children, it does not show all. */
function styleOf(layout: ItemLayout | undefined): Partial<ChildStyle> {
  const { slots = [] } = layout ?? {};
  const [first, second] = slots;
  if (!first) return {};
  const spacing = (text: string | undefined): string | undefined => (text?.trim() === '' ? text : undefined);
  return {
    lead: spacing((second ?? first).lead),
    trail: /\r?\n$/.exec(first.trail)?.[0] ?? '',
    beforeComma: spacing(first.beforeComma),
    hasFinalComma: slots.at(-1)?.beforeComma !== undefined,
  };
}

/** The style of a merged collection, which is that of the side that changed it, if one did. */
export class MergedStyle implements ChildStyle {
  readonly lead: string;
  readonly trail: string;
  readonly beforeComma: string;
  readonly hasFinalComma: boolean;
  readonly #own: Record<Branch, Partial<ChildStyle>>;

  constructor(layouts: Versions<ItemLayout>) {
    const [base, ours, theirs] = [styleOf(layouts.base), styleOf(layouts.ours), styleOf(layouts.theirs)];
    const merged = <Key extends keyof ChildStyle>(key: Key): ChildStyle[Key] | undefined =>
      ours[key] === base[key] ? (theirs[key] ?? base[key]) : (ours[key] ?? theirs[key] ?? base[key]);
    this.lead = merged('lead') ?? (layouts.ours.isBracketed ? ' ' : '');
    this.trail = merged('trail') ?? '';
    this.beforeComma = merged('beforeComma') ?? '';
    this.hasFinalComma = merged('hasFinalComma') ?? false;
    this.#own = { ours, theirs };
  }

  /** A child that one side added, indented as its siblings are once the other side has indented them anew. */
  fit(
    branch: Branch,
    { lead, trail }: ChildSlot,
    text: string,
  ): { lead: string | undefined; text: string; trail: string } {
    const own = this.#own[branch];
    const fittedTrail = own.trail !== this.trail && trail.trim() === '' ? this.trail : trail;
    if (lead === undefined || lead !== own.lead || lead === this.lead) return { lead, text, trail: fittedTrail };
    const indented = text.replace(new RegExp(`\\n${lead}(?=[^\\r\\n])`, 'g'), `\n${this.lead}`);
    return { lead: this.lead, text: indented, trail: fittedTrail };
  }
}
