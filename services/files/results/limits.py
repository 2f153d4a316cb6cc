"""The limits on what files of results may hold."""

from rules.engine.messages import Message
from services.foundations.errors import TooLarge
from services.foundations.settings import MB, Settings


def limit_bytes(size: int, settings: Settings) -> None:
    if size > settings.max_import_mb * MB:
        limit = settings.describe("max_import_mb")
        raise TooLarge(
            Message("results.too_large", "A file of results is too large. The limit in MB is {limit}.", limit=limit)
        )


def limit_unpacked(size: int, settings: Settings) -> None:
    if size > settings.max_import_unpacked_mb * MB:
        limit = settings.describe("max_import_unpacked_mb")
        raise TooLarge(
            Message(
                "results.unpacks_too_large",
                "A file of results is too large when it is unpacked. The limit in MB is {limit}.",
                limit=limit,
            )
        )


def limit_counts(settings: Settings, *, cases: int = 0, elements: int = 0, samples: int = 0) -> None:
    if cases > settings.max_import_cases:
        limit = settings.describe("max_import_cases")
        raise TooLarge(
            Message("results.too_many_cases", "The results have too many cases. The limit is {limit}.", limit=limit)
        )
    if elements > settings.max_import_elements:
        limit = settings.describe("max_import_elements")
        raise TooLarge(
            Message(
                "results.too_many_elements",
                "The results have too many elements or storeys. The limit is {limit}.",
                limit=limit,
            )
        )
    if samples > settings.max_import_samples:
        limit = settings.describe("max_import_samples")
        raise TooLarge(
            Message("results.too_many_samples", "The results have too many samples. The limit is {limit}.", limit=limit)
        )


class Tally:
    """Counts the values that a file has given so far, so that reading stops at the limit."""

    def __init__(self, settings: Settings) -> None:
        self.settings, self.samples = settings, 0

    def add(self, samples: int) -> None:
        self.samples += samples
        if self.samples > self.settings.max_import_samples:
            limit_counts(self.settings, samples=self.samples)
