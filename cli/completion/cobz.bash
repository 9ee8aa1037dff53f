# shellcheck shell=bash
# Completion for cobz. Commands, flags and methods are read from its help.

_cobz() {
    local program=$1 word=$2 previous=$3 choices='' command=compress

    [[ $COMP_CWORD -eq 1 || ${COMP_WORDS[1]} == -* ]] || command=${COMP_WORDS[1]}
    case $previous in
    -m | --method) choices=$("$program" compress --help | sed -n 's/^Methods://p') ;;
    --framing) choices='fixed lf crlf nl rdw bdw computed' ;;
    --format) choices='csv jsonl' ;;
    archive) choices='create add list extract sweep' ;;
    *)
        if [[ $word == -* ]]; then
            choices=$("$program" "$command" --help 2>/dev/null | sed -nE 's/^ +(-., )?(--[a-z0-9-]+).*/\2/p')
        elif [[ $COMP_CWORD -eq 1 ]]; then
            choices=$("$program" --help | sed -n '/^Commands:/,/^$/s/^  \([a-z]*\) .*/\1/p')
        fi
        ;;
    esac
    mapfile -t COMPREPLY < <(compgen -W "$choices" -- "$word")
}

complete -o default -o bashdefault -F _cobz cobz
