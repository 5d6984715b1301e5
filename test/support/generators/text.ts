import fc from 'fast-check';

const line = fc.constantFrom(
  '',
  'U-Boot 2024.01',
  '[    0.100000] Booting Linux',
  'if [[ -n "$1" ]]; then',
  '\techo "{{name}}" || exit 1',
  '\x1b[32mOK\x1b[0m é😀',
  '10%\r20%',
  'nul\0',
);

/** The lines of logs and scripts. */
export const textLines = fc.array(line, { minLength: 1, maxLength: 6 }).map((lines) => lines.join('\n'));
