"""What a check of one scenario found."""

from dataclasses import dataclass, field


@dataclass
class Verdict:
    status: str  # the product's
    faults: list[str] = field(default_factory=list)
    shortfall: float | None = None  # the share by which the best rival beats the answer
