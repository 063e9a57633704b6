# Completion for optimize, certify, verify and evolve. Flags come from the program's own --help.
_omegabound() {
  local current=${COMP_WORDS[COMP_CWORD]} previous=${COMP_WORDS[COMP_CWORD - 1]} words=
  case $previous in
    --backend) words="auto cpu scalar cuda" ;;
    --extraction) words=$("$1" --help | sed -n 's/.*The theorem: //p' | sed 's/([^)]*)//; s/ or / /g') ;;
    --level) words="2 3 4 5" ;;
    --recipe) words=$("$1" --help | sed -n 's/.*A file, or //p' | tr -d ,) ;;
    *) [[ $current == -* ]] && words=$("$1" --help | grep -oE '^  (-h,)?--[a-z-]+' | sed 's/.*--/--/') ;;
  esac
  mapfile -t COMPREPLY < <(compgen -W "$words" -- "$current")
}
complete -o default -F _omegabound optimize certify verify evolve
