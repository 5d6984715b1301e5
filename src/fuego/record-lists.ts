/** One of the lists for people: a table of the records in a folder. */
export interface RecordList {
  readonly title: string;
  /** The glob of its pages. */
  readonly pages: string;
  /** The columns to show, as far as the records have them. Without this, all are shown. */
  readonly columns?: readonly string[];
  /** The column of times by which the newest record comes first. */
  readonly timeColumn?: string;
}

/** The lists, each by the name of its folder. */
export const recordLists = {
  runs: {
    title: 'Runs',
    pages: 'runs/run-*.json',
    columns: ['status', 'name', 'metadata.timestamp', 'metadata.board', 'metadata.host_name', 'metadata.test_spec'],
    timeColumn: 'metadata.timestamp',
  },
  requests: {
    title: 'Requests',
    pages: 'requests/request-*.json',
    columns: ['state', 'test_name', 'host', 'board', 'requestor', 'run_id', 'reason'],
    timeColumn: 'request_time',
  },
  boards: { title: 'Boards', pages: 'boards/board-*.json' },
  tests: { title: 'Tests', pages: 'tests/*.yaml', columns: ['name', 'version', 'fuego_release', 'description'] },
  'binary-packages': { title: 'Binary packages', pages: 'binary-packages/*.json' },
} satisfies Record<string, RecordList>;

export type ListName = keyof typeof recordLists;

export const isListName = (name: string): name is ListName => Object.hasOwn(recordLists, name);

/** Where a browser sees a list. */
export const listUrl = (name: ListName): string => `/wiki/?action=fuego&list=${name}`;
