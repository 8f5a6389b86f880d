"""What a person probably meant by a name or a key that does not exist."""

import re
from collections.abc import Mapping, Sequence
from pathlib import Path

from harlab.errors import suggest

# What other tools and papers call the protocols.
_PROTOCOLS = {
    "subject_out": r"lo[a-z]{1,2}o(cv)?|leave.*(subject|person|user|participant|group).*"
    r"|group.*fold|(subject|user)_independent|cross_(subject|user)",
    "window_kfold": r"(stratified_?)?(k|\d+)_?fold(_cv)?|cv|cross_validation|random(_split)?",
    "personal": r"(subject|user)_dependent|(within|per)_(subject|user|person)",
}


def no_such_option(group: str, name: str, options: Mapping[str, Sequence[str]]) -> str:
    """Why `group=name` is wrong. `options` holds the names of every group."""
    said, plain = f'There is no {group} called "{name}".', re.sub(r"[\s-]+", "_", name.lower())
    if group == "dataset" and (re.search(r"[/\\.~]", name) or Path(name).exists()):
        return f"{said} For your own recordings, write dataset=files dataset.root={name}"
    usual = [own for own, pattern in _PROTOCOLS.items() if group == "protocol" and re.fullmatch(pattern, plain)]
    if meant := usual or [own for own in options[group] if own == plain]:
        return f"{said} harlab calls that {group}={meant[0]}."
    advice = suggest(name, options[group])
    for other in (other for other, names in options.items() if other != group and plain in names):
        if other == "classifier":
            return f"{said} That is a classifier, which a method takes as method.classifier={plain}. {advice}"
        return f"{said} That is a {other}: write {other}={plain}."
    return f"{said} {advice}"


def key_of_another(key: str, chosen: Sequence[str], owners: Sequence[str], valid: set[str]) -> str:
    """Why a key that only the `owners` have is wrong for the `chosen` options of its group."""
    group = key.split(".")[0]
    own = sorted({name.split(".")[1] for name in valid if name.startswith(f"{group}.")} - {"_target_"})
    listed = ", ".join(owners[:5]) + ", …" * (len(owners) > 5)
    advice = "For your own recordings, add dataset=files. " * ("files" in owners)
    said = f'There is no key "{key}" in {group}={",".join(chosen)}. It belongs to {listed}.'
    return f"{said} {advice}The keys here are {', '.join(own)}."
