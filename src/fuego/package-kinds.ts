import { quote, WikiError } from '../errors.js';

/** Where one package is kept in the wiki. */
export interface PackagePages {
  readonly record: string;
  readonly archive: string;
  /** For a run: the folder of its unpacked files, with a final slash. */
  readonly folder?: string;
}

/** One kind of package that Fuego uploads. Its id is the name of its record, less the folder and the extension. */
export interface PackageKind {
  /** The form of its file name, for messages. */
  readonly fileNameForm: string;
  /** Matches its file name. The group is the id. */
  readonly fileName: RegExp;
  /** The member that becomes the record, for messages. */
  readonly recordMember: string;
  isRecordMember(path: string, id: string): boolean;
  pagesOf(id: string): PackagePages;
}

/** The folder of a run's archive that is unpacked. */
export const runMembers = 'run/';

export const runPackages: PackageKind = {
  fileNameForm: 'run-ID-on-HOST:BOARD.frp',
  fileName: /^(run-[^.].*-on-[^:]+:[^:]+)\.frp$/,
  recordMember: 'run/run.json',
  isRecordMember: (path) => path === 'run/run.json',
  pagesOf: (id) => ({
    record: `runs/${id}.json`,
    archive: `files/runs/${id}.frp`,
    folder: `files/runs/${id.slice('run-'.length)}/`,
  }),
};

export const testPackages: PackageKind = {
  fileNameForm: 'NAME-VERSION-RELEASE.ftp',
  fileName: /^(.+-[^-]+-[^-]+)\.ftp$/,
  recordMember: 'NAME/test.yaml',
  // Both a name and a version may have hyphens, so the archive's folder tells where the name ends.
  isRecordMember(path, id) {
    const name = /^([^/]+)\/test\.yaml$/.exec(path)?.[1];
    return name !== undefined && id.startsWith(`${name}-`) && id.includes('-', name.length + 1);
  },
  pagesOf: (id) => ({ record: `tests/${id}.yaml`, archive: `files/tests/${id}.ftp` }),
};

export const binaryPackages: PackageKind = {
  fileNameForm: 'TOOLCHAIN-TEST-binary-package.ftbp, where TEST starts with Functional. or Benchmark.',
  fileName: /^(.+-(?:Functional|Benchmark)\..+)-binary-package\.ftbp$/,
  recordMember: 'binary-package.json',
  isRecordMember: (path) => path === 'binary-package.json',
  pagesOf: (id) => ({
    record: `binary-packages/${id}.json`,
    archive: `files/binary-packages/${id}-binary-package.ftbp`,
  }),
};

/** A file name becomes part of a page's name, of a line in a list, and of a URL that is not percent-encoded. */
const plainFileName = /^[\p{L}\p{N}_][\p{L}\p{M}\p{N}_.+@:=,-]{0,249}$/u;

export function packageIdOf(kind: PackageKind, fileName: string): string {
  if (!plainFileName.test(fileName)) {
    const rule = 'Use up to 250 letters, digits and _ . + @ : = , -, and start with a letter or a digit.';
    throw new WikiError('bad_request', `${quote(fileName)} cannot name a package. ${rule}`);
  }
  const id = kind.fileName.exec(fileName)?.[1];
  if (id !== undefined) return id;
  throw new WikiError('bad_request', `The file name ${quote(fileName)} must have the form ${kind.fileNameForm}`);
}

/** The pages of the package whose record has this name, if it is such a record. */
export function packageOfRecord(page: string): PackagePages | undefined {
  const id = /^[^/]+\/([^/]+)\.\w+$/.exec(page)?.[1];
  if (id === undefined) return undefined;
  return [runPackages, testPackages, binaryPackages]
    .map((kind) => kind.pagesOf(id))
    .find(({ record }) => record === page);
}
