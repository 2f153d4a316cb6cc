"""The only readings of English text. They serve what was stored without a code, as release 0.1.0 did."""


def ends_as_sentence(reason: str) -> bool:
    return reason.endswith(".")


def range_in(message: str) -> str:
    """Take the tested range from its warning. A range that varies is also given there as a formula."""
    return message.partition("(")[2].removesuffix(").").replace(" to ", " – ", 1)
