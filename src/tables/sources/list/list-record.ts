import type { Steps } from '../../../formats/core/chunks/steps.js';
import type { DataRecord } from '../../../formats/core/data.js';
import type { Node } from '../../../formats/core/node.js';
import type { Item } from '../../../items/index.js';
import type { TableRecord } from '../../records/table-record.js';
import { noteKeyOrder } from '../../values/key-order.js';

/** A row of a list. Its resource and version are worked out only if it is shown. */
export class ListRecord implements TableRecord {
  /** @param keptData undefined if the row is to be read again whenever its data is needed */
  constructor(
    private readonly list: Item,
    readonly position: number,
    private readonly keptData: DataRecord | undefined,
  ) {}

  get id(): string {
    return String(this.position);
  }

  get resource(): string {
    return (this.list.child(this.position) as Item).resource;
  }

  get version(): string {
    return (this.list.child(this.position) as Item).version;
  }

  get data(): DataRecord {
    if (this.keptData) return this.keptData;
    const { body } = this.list.body.children.at(this.position) as Node;
    const data = body.data() as DataRecord;
    if (!this.list.body.columns) noteKeyOrder(data, body);
    return data;
  }

  get proseOrigin(): TableRecord['proseOrigin'] {
    const syntax = this.list.definition.valueProse;
    return syntax && { syntax, page: this.list.pageName, holder: this.list };
  }

  /** A row is named by its first cell if no other row has the same. */
  prepareResources(): Steps | undefined {
    return this.list.body.columns?.indexAhead(0);
  }

  /** The same row in a later state of its list. */
  movedTo(list: Item, position: number): ListRecord {
    return new ListRecord(list, position, this.keptData);
  }
}
