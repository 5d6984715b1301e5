import { type Location, WikiError } from '../../errors.js';

/** One setting's text, and where it was written. A setting from a query has no location. */
export interface Setting {
  readonly value: string;
  readonly location?: SettingLocation;
}

export interface SettingLocation extends Location {
  /** The setting's own field. */
  readonly resource: string;
  /** The block that holds it. */
  readonly block: string;
  /** The page that references in it are relative to. */
  readonly page: string;
}

export const settingLocation = ({ location }: Setting): Location =>
  location ? { resource: location.resource, line: location.line } : {};

/** A fault in a setting is the caller's if it came with the query (400), and otherwise the page's (422). */
export function errorInSetting(setting: Setting, error: unknown): unknown {
  if (!setting.location || !(error instanceof WikiError)) return error;
  const code = ['bad_request', 'not_found', 'ambiguous'].includes(error.code) ? 'invalid' : error.code;
  return new WikiError(code, error.message, { ...error.facts, column: undefined, ...settingLocation(setting) });
}

export function readSetting<T>(setting: Setting, read: (value: string) => T): T {
  try {
    return read(setting.value);
  } catch (error) {
    throw errorInSetting(setting, error);
  }
}

export async function awaitSetting<T>(setting: Setting, read: (value: string) => Promise<T>): Promise<T> {
  try {
    return await read(setting.value);
  } catch (error) {
    throw errorInSetting(setting, error);
  }
}

/** A setting for each line of a value that is not blank, trimmed, and with its own line number. */
export function linesOf({ value, location }: Setting): Setting[] {
  const lines = value.split('\n').map((line, index) => ({
    value: line.trim(),
    location: location && { ...location, line: location.line && location.line + index },
  }));
  return lines.filter((line) => line.value !== '');
}

/** As `linesOf`, less the lines that start with `#`. */
export const uncommentedLinesOf = (setting: Setting): Setting[] =>
  linesOf(setting).filter((line) => !line.value.startsWith('#'));
