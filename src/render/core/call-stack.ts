import { AsyncLocalStorage } from 'node:async_hooks';
import { WikiError } from '../../errors.js';
import type { Item } from '../../items/index.js';
import type { Limits } from '../../limits.js';

const mostCalls = 10_000;
const mostIncludes = 1_000;

interface Spending {
  calls: number;
  includes: number;
  characters: number;
}

/** Follows a plugin that calls `toHtml()` itself, so that it meets the same limits as one that calls `include`. */
const inProgress = new AsyncLocalStorage<Calls>();
let running = 0;

/** The processors and macros that are running for one request. It ends cycles and includes that multiply. */
export class Calls {
  private constructor(
    private readonly limits: Limits,
    private readonly spent: Spending,
    /** The items whose processor or macro is running, outermost first. */
    private readonly hosts: readonly Item[],
  ) {}

  /** Those that the running code is inside of, or a fresh start. */
  static current(limits: Limits): Calls {
    return inProgress.getStore() ?? new Calls(limits, { calls: 0, includes: 0, characters: 0 }, []);
  }

  get isNested(): boolean {
    return this.hosts.length > 0;
  }

  /** Counts a call when it is met, before it runs. The first one past the limit is `last`: it reports the refusal. */
  admit(): 'yes' | 'last' | 'no' {
    this.spent.calls += 1;
    if (this.spent.calls <= mostCalls) return 'yes';
    return this.spent.calls === mostCalls + 1 ? 'last' : 'no';
  }

  static readonly refusal = `A page may run ${mostCalls} processors and macros. The rest are left out.`;

  async run<T>(host: Item, work: (inner: Calls) => Promise<T>): Promise<T> {
    this.spend(0);
    const inner = new Calls(this.limits, this.spent, [...this.hosts, host]);
    running += 1;
    try {
      return await inProgress.run(inner, work, inner);
    } finally {
      running -= 1;
      // While it is enabled, it slows every promise of the process.
      if (running === 0) inProgress.disable();
    }
  }

  /** Throws unless `item` may be rendered or evaluated from inside these calls. */
  enter(item: Item): void {
    if (!this.isNested) return;
    const { resource } = item;
    const start = this.hosts.findIndex((host) => isWithin(host, resource));
    if (start >= 0) {
      const cycle = [...this.hosts.slice(start).map((host) => host.resource), resource].join(' → ');
      throw new WikiError('invalid', `${resource} includes itself, in the cycle ${cycle}.`, { resource });
    }
    const depth = this.limits.configChain;
    if (this.hosts.length > depth) throw tooLarge(`Includes may nest ${depth} deep.`, depth);
    this.spent.includes += 1;
    if (this.spent.includes > mostIncludes) throw tooLarge(`A page may include ${mostIncludes} items.`, mostIncludes);
    this.spend(item.node.outer.end - item.node.outer.start);
  }

  spend(characters: number): void {
    this.spent.characters += characters;
    const limit = this.limits.pageBytes;
    if (this.spent.characters > limit)
      throw tooLarge(`Processors and macros may add ${limit} characters to a page.`, limit);
  }
}

const tooLarge = (rule: string, limit: number): WikiError =>
  new WikiError('too_large', `${rule} This one is left out.`, { limit });

function isWithin(item: Item | undefined, resource: string): boolean {
  for (let outer = item; outer; outer = outer.parent) if (outer.resource === resource) return true;
  return false;
}
