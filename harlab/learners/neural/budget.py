"""How long and how fast a module is trained on windows."""

from dataclasses import dataclass

CHECKS = 10  # how often the held-out people are scored at least, if training runs to its end


@dataclass(frozen=True)
class Budget:
    """`RawWindows` explains the values."""

    batches: int
    patience: int
    rejoin: float
    learning_rate: float
    optimiser: str
    device: str
    check_every: int | None = None

    @property
    def between_checks(self) -> int:
        """The batches from one look at the held-out people to the next."""
        return max(1, min(self.batches // CHECKS, self.check_every or self.batches))

    @property
    def is_open_ended(self) -> bool:
        """Whether `batches` is a limit that is not meant to be reached, since training stops by itself."""
        return self.between_checks < self.batches // CHECKS

    @property
    def warm_up(self) -> float | None:
        """In batches, or None for the usual share. A high limit must not make the start slow."""
        return self.between_checks / 2 if self.is_open_ended else None
