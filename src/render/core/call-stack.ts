import { AsyncLocalStorage } from 'node:async_hooks';
import { WikiError } from '../../errors.js';
import type { Item } from '../../items/index.js';
import type { Limits } from '../../limits.js';

const mostCalls = 10_000;
const mostIncludes = 1_000;

export const tooManyCalls = `A page may run ${mostCalls} processors and macros. The rest are left out.`;

/** What one request has used so far. All its stacks share one such object. */
interface Totals {
  calls: number;
  includes: number;
  characters: number;
}

/**
 * The stack of the plugin that is running. A plugin may call an item's `toHtml()` instead of
 * `include`, and must meet the same limits then, although nothing hands the stack on.
 */
const inProgress = new AsyncLocalStorage<CallStack>();
let running = 0;

/**
 * The processors and macros that are running for one request, each inside the one before. The
 * stack refuses an include that forms a cycle, and stops includes that multiply.
 */
export class CallStack {
  private constructor(
    private readonly limits: Limits,
    private readonly spent: Totals,
    /** The items whose processor or macro is running, outermost first. */
    private readonly hosts: readonly Item[],
  ) {}

  /** The stack of the plugin that called this code, or else an empty one. */
  static current(limits: Limits): CallStack {
    return inProgress.getStore() ?? new CallStack(limits, { calls: 0, includes: 0, characters: 0 }, []);
  }

  get isNested(): boolean {
    return this.hosts.length > 0;
  }

  /** Counts a call before it runs. The first refusal is told apart, so that it is shown once. */
  admit(): 'admitted' | 'first refused' | 'refused' {
    this.spent.calls += 1;
    if (this.spent.calls <= mostCalls) return 'admitted';
    return this.spent.calls === mostCalls + 1 ? 'first refused' : 'refused';
  }

  /** Runs the processor or macro that `host` holds, and gives it a stack with `host` on top. */
  async run<T>(host: Item, work: (inner: CallStack) => Promise<T>): Promise<T> {
    this.#requireRoom();
    const inner = new CallStack(this.limits, this.spent, [...this.hosts, host]);
    running += 1;
    try {
      return await inProgress.run(inner, work, inner);
    } finally {
      running -= 1;
      // An enabled AsyncLocalStorage slows every promise of the process.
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
    if (this.spent.includes > mostIncludes) {
      throw tooLarge(`A page may include ${mostIncludes} items.`, mostIncludes);
    }
    this.spend(item.node.outer.end - item.node.outer.start);
  }

  /** Counts characters that are added to the page, and throws once there are too many. */
  spend(characters: number): void {
    this.spent.characters += characters;
    this.#requireRoom();
  }

  #requireRoom(): void {
    const limit = this.limits.pageBytes;
    if (this.spent.characters > limit) {
      throw tooLarge(`Processors and macros may add ${limit} characters to a page.`, limit);
    }
  }
}

const tooLarge = (rule: string, limit: number): WikiError =>
  new WikiError('too_large', `${rule} This one is left out.`, { limit });

function isWithin(item: Item | undefined, resource: string): boolean {
  for (let outer = item; outer; outer = outer.parent) {
    if (outer.resource === resource) return true;
  }
  return false;
}
