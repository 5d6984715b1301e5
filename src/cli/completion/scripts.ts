/*
 * Each script hands the line up to the cursor to `tbitems completion SHELL --reply`, and so knows no command or flag
 * itself. The line travels in a variable, since it may hold a token, which `ps` would show in an argument. The first
 * line of the reply says whether a space follows a match, and each further line is a match.
 */

const bash = `_tbitems() {
  local line kind=
  COMPREPLY=()
  while IFS= read -r line; do
    if [[ $kind ]]; then COMPREPLY+=("$line"); else kind=$line; fi
  done < <(TBITEMS_LINE=\${COMP_LINE:0:COMP_POINT} TBITEMS_WORD=$2 command tbitems completion bash --reply 2>/dev/null)
  if [[ $kind == nospace ]]; then compopt -o nospace 2>/dev/null; fi
  return 0
}
complete -F _tbitems tbitems
`;

const zsh = `#compdef tbitems
_tbitems() {
  local -a reply matches suffix
  reply=("\${(@f)$(TBITEMS_LINE="\${words[1,CURRENT]}" command tbitems completion zsh --reply 2>/dev/null)}")
  matches=("\${(@)reply[2,-1]}")
  [[ $reply[1] == nospace ]] && suffix=(-S '')
  compset -P '\\~/' && matches=("\${(@)matches#\\~/}")
  compadd "\${suffix[@]}" -a matches
}
if [[ $funcstack[1] == _tbitems ]]; then _tbitems; else compdef _tbitems tbitems; fi
`;

const fish = `function __tbitems_complete
    set -lx TBITEMS_LINE (commandline --current-process --cut-at-cursor | string collect)
    set -l reply (command tbitems completion fish --reply 2>/dev/null)
    set -q reply[2]; and printf '%s\\n' $reply[2..-1]
end
complete --command tbitems --no-files --arguments '(__tbitems_complete)'
`;

export const scripts = { bash, zsh, fish };

export type Shell = keyof typeof scripts;
