"""harlab completion"""

import shlex
from argparse import ArgumentParser, Namespace
from collections.abc import Iterator
from typing import Any

from harlab.cli.plot import KINDS
from harlab.cli.shared import add_command, add_config_dir

# Bash cuts a word at its "=", and wants back only what follows it. shtab knows nothing of such words.
_BASH = """
_harlab_words=WORDS
_harlab() {
  local line=${COMP_LINE:0:COMP_POINT} word
  word=${line##* }
  if [[ $word == *=* && $word != -* ]]; then
    local key=${word%%=*} value=${word#*=} before=
    [[ $value == *,* ]] && before=${value%,*},
    COMPREPLY=($(compgen -W "$_harlab_words" -- "$key=${value##*,}" | sed -n "s|^$key=\\(.\\)|$before\\1|p"))
    [[ $key == *root || $key == output ]] && compopt -o default
    return 0
  fi
  local COMP_WORDS COMP_CWORD
  read -ra COMP_WORDS <<<"${line}_"
  COMP_CWORD=$((${#COMP_WORDS[@]} - 1))
  COMP_WORDS[COMP_CWORD]=$word
  _shtab_harlab
  [[ ${#COMPREPLY[@]} == 1 && ${COMPREPLY[0]} == *= ]] && compopt -o nospace
  return 0
}
complete -F _harlab harlab
"""
_BASH_KEYS = """
_harlab_keys() { compgen -W "$_harlab_words" -- "$1" | sed 's/=.*/=/' | sort -u; }
"""
_ZSH_KEYS = """
_harlab_keys() {
  local -a all=(${(s: :)${:-WORDS}})
  if compset -P 1 '*='; then
    local key=$IPREFIX
    compset -P '*,'
    [[ $key == *root= || $key == output= ]] && _files || compadd -- ${${(M)all:#$key?*}#$key}
  else
    compadd -S '' -- ${(u)all/=*/=}
  fi
}
"""


def register(commands: Any) -> None:
    summary = 'print the script for completion by Tab; put eval "$(harlab completion bash)" in ~/.bashrc'
    parser = add_command(commands, "completion", summary, execute)
    parser.add_argument("shell", choices=("bash", "zsh"))
    add_config_dir(parser)


def execute(options: Namespace) -> None:
    import shtab

    from harlab.runner.config.compose import Composer

    composer = Composer(options.config_dir)
    names = {"kind": KINDS, "name": composer.options("method")}
    for parser in _parsers(options.parser):
        for action in parser._actions:
            if action.dest == "overrides":
                action.complete = {"bash": "_harlab_keys", "zsh": "_harlab_keys"}  # type: ignore[attr-defined]
            elif parser.prog.endswith(("plot", "methods")) and action.dest in names:
                action.choices, action.metavar = names[action.dest], None
            elif action.metavar in ("DIR", "FILE", "PATH", "MODEL", "HTML", "PNG", "RECORDING"):
                action.complete = shtab.FILE  # type: ignore[attr-defined]
    words = shlex.quote(" ".join(composer.words()))
    preamble = {"bash": _BASH_KEYS, "zsh": _ZSH_KEYS.replace("WORDS", words)}[options.shell]
    script = shtab.complete(options.parser, options.shell, preamble=preamble)
    print(script.replace('"(*)::such as', '"*:such as'))  # or zsh would complete the first override alone
    if options.shell == "bash":
        print(_BASH.replace("=WORDS", f"={words}"))


def _parsers(parser: ArgumentParser) -> Iterator[ArgumentParser]:
    yield parser
    for action in parser._actions:
        for child in action.choices.values() if isinstance(action.choices, dict) else ():
            yield from _parsers(child)
