# shellcheck shell=bash
# Completes `kilopost` in Bash and Zsh. The words come from the command's own help.

if [[ -n ${ZSH_VERSION:-} ]]; then autoload -U +X bashcompinit && bashcompinit; fi

_kilopost() {
  local program=${COMP_WORDS[0]} command=${COMP_WORDS[1]} typed=${COMP_WORDS[COMP_CWORD]} words='' word
  if ((COMP_CWORD == 1)); then
    words="--help --version $("$program" --help | sed -n '/^S[Uu][Bb]/,/^$/s/^  \([a-z]*\).*/\1/p')"
  elif [[ $typed == -* ]]; then
    words=$("$program" "$command" --help 2>/dev/null | grep -oE -- '^ {2,6}(-[^ ,]+( [^ ,]+)?, ?)?--[a-z-]+' |
      grep -oE -- '--[a-z-]+')
  else
    case ${COMP_WORDS[COMP_CWORD - 1]} in
      --simd) words='scalar avx2 avx512' ;;
      init) words=$("$program" init | grep -oE '^ *[a-z]+/[^ ]+') ;;
      models) words=$("$program" models | sed -n 's/^\([a-z_]*\) (.*/\1/p') ;;
    esac
  fi
  COMPREPLY=()
  while read -r word; do COMPREPLY+=("$word"); done < <(compgen -W "$words" -- "$typed")
}

complete -o default -F _kilopost kilopost
