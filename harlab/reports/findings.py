"""What was decided while a study was read, in few lines."""

import re
from collections import defaultdict
from collections.abc import Sequence

from harlab.recording import Finding

_STEPS = ("files", "columns", "clock", "units", "people", "labels", "checks")
_VARYING = re.compile(r"^(the person is|it starts at|it is) .+?(?=( unbroken.*)?$)")


def print_decisions(findings: Sequence[Finding]) -> None:
    """One line for a decision, however many files it was made for, with its reason and the key that overrides it."""
    alike: dict[tuple[str, ...], dict[str, str]] = defaultdict(dict)
    for step, about, decision, reason, key in sorted(findings, key=lambda finding: _STEPS.index(finding.step)):
        alike[step, _VARYING.sub(r"\1", decision).replace("recordings", "recording"), reason, key][about] = decision
    several = len({finding.about for finding in findings if finding.step == "columns"}) > 1
    if alike:
        print("\ndecisions")
    for (step, _, reason, key), by_file in alike.items():
        (about, decision), more = next(iter(by_file.items())), len(by_file) - 1
        likewise = "likewise " * (len(set(by_file.values())) > 1)
        where = f" [{about}{f', and {likewise}{more} more' * bool(more)}]" * bool(about and several)
        print(f"  {step:<8}{decision}: {reason}{f' ({key})' * bool(key)}{where}")
    if alike:
        print()
