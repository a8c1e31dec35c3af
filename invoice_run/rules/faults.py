from typing import Any


class Fault(Exception):
    """Something wrong with the input. The `code` picks a message, which `details` fill in."""

    def __init__(self, code: str, **details: Any) -> None:
        super().__init__(code, details)
        self.code, self.details = code, details


class Refusal(Fault):
    """A fault that stops the reading, because it concerns more than one row."""
