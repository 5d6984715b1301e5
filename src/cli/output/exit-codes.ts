import type { ErrorCode } from '../../errors.js';

export const problemsFound = 1;
export const badUsage = 2;

/** Errors share a code where a script would do the same about them. */
export const exitCodes: Record<ErrorCode, number> = {
  bad_request: badUsage,
  not_found: 3,
  ambiguous: 3,
  stale: 4,
  version_required: 4,
  invalid: 5,
  unrepresentable: 5,
  too_large: 5,
  unauthorized: 6,
  forbidden: 6,
  read_only: 6,
  unavailable: 7,
  storage_failed: 7,
  internal: 7,
};

export const exitHelp = `Exit codes:
  0  done                           4  changed meanwhile, or a whole page at risk
  1  check found problems           5  the value was refused
  2  bad usage                      6  not allowed
  3  not found, or ambiguous        7  the server or the storage failed`;
