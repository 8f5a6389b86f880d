"""What the steps decided, and what a person should be told."""

from dataclasses import dataclass, field

from harlab.errors import InputError
from harlab.recording import Finding


@dataclass
class Log:
    """`warnings` concern the whole study. A remark on one file travels with that file, as a note."""

    findings: list[Finding] = field(default_factory=list)
    warnings: list[str] = field(default_factory=list)
    passed_over: list[InputError] = field(default_factory=list)  # why each unused file was not used

    def pass_over(self, error: InputError) -> None:
        """Go on without a file, or a part of one. If nothing is left in the end, the first such error is raised."""
        if str(error) not in map(str, self.passed_over):
            self.passed_over.append(error)

    def decided(self, step: str, about: object, decision: str, reason: str, key: str = "") -> None:
        """Keep a decision. `key` is the option that overrides it."""
        self.findings.append(Finding(step, str(about), decision, reason, key and f"dataset.{key}"))
