"""A record's lines, and what a layout finds in them."""

import re
from dataclasses import dataclass
from itertools import takewhile
from typing import NoReturn

from calc.equation import Array
from rules.engine.faults import Fault, InvalidInput
from rules.engine.messages import Message
from rules.engine.quoting import printable
from services.files.text import decode, half_width
from services.foundations.errors import Unreadable
from services.foundations.settings import Settings

NUMBER = r"[-+]?(?:\d{1,20}(?:[.,]\d{1,30}|\.)?|[.,]\d{1,30})(?:[ed][-+]?\d{1,3})?"
# What stands where a sample should. A spoilt sample must be refused as a sample, and not skipped as a title.
SAMPLE = re.compile(
    r"[-+]?(?:\d+(?:[ed][-+]?\d+)?|\d*\.[\d-]\S*|\d+\.\S*\d|\d+\.|nan|inf(?:inity)?|n/?a|null|none|#[a-z/0]+[!?]|#n/a)",
    re.IGNORECASE,
)
HEAD_LINES = 300
HEAD_WIDTH = 400
PADDING = ' \t,;"'  # what a spreadsheet leaves around a line
COUNT = Message("record.the_count", "the count")
TIME_STEP = Message("record.the_time_step", "the time step")
TOO_FEW = Message("record.too_few_samples", "needs at least 2 samples")
NO_SAMPLES = Message("record.unknown_layout", "is not in a known record format: no lines of samples were found")
_MOST_CLOSING_LINES = 20
_RATE = Message("record.the_sampling_rate", "the sampling rate")


@dataclass(frozen=True)
class Stated:
    """Holds what a file states. None stands for what the file does not say."""

    format: str
    samples: Array
    unit: str | None = None
    dt_s: float | None = None
    component: tuple[str, ...] = ()  # its name, then others that it goes by
    vertical: bool = False  # its titles say so


def refuse(reason: Message, path: str = "") -> NoReturn:
    raise InvalidInput([Fault(path, reason)])


def refuse_count(line: int, count: int, expected: int) -> NoReturn:
    refuse(
        Message(
            "record.uneven_rows",
            "has {count} values on line {line}, where {expected} are expected",
            count=count,
            line=line,
            expected=expected,
        )
    )


def quote(text: str) -> str:
    return f"'{printable(text.strip()[:60])}'"


def number(text: str, name: str) -> float:
    if not re.fullmatch(NUMBER, text, re.IGNORECASE):
        refuse(
            Message(
                "record.not_a_number", "gives {name} as {value}, which is not a number", name=name, value=quote(text)
            )
        )
    return float(text.lower().replace(",", ".").replace("d", "e"))


def step_of(rate: str) -> float:
    hertz = number(rate.lower().removesuffix("hz").strip(), _RATE)
    if hertz <= 0:
        refuse(
            Message(
                "record.bad_sampling_rate", "gives the sampling rate as {rate}, which must be above 0", rate=quote(rate)
            )
        )
    return 1 / hertz


def same_name(one: str, other: str) -> bool:
    return re.sub(r"[\s-]", "", one).casefold() == re.sub(r"[\s-]", "", other).casefold()


def choose(component: str | None, components: list[tuple[str, ...]], option: str = "component") -> int:
    """Gives the index of the component that the option asks for."""
    if component is None and len(components) == 1:
        return 0
    held = [quote(names[0]) for names in components[:50]]
    if component is None:
        refuse(
            Message("record.component_needed", "is needed, since the file holds {components}", components=held),
            option,
        )
    found = [index for index, names in enumerate(components) if any(same_name(component, name) for name in names)]
    if len(found) != 1:
        refuse(
            Message(
                "record.unknown_component",
                "is {given}, but must name exactly one of those in the file: {components}",
                given=quote(component),
                components=held,
            ),
            option,
        )
    return found[0]


def text_of(content: bytes) -> str:
    """Decodes a file of samples, and gives it plain line ends."""
    try:
        text = decode(content)
    except Unreadable:
        text = content.decode("latin-1")  # code pages differ only in the titles
    text = text.rstrip("\x1a\0 \t\r\n").replace("\r\r\n", "\n").replace("\r\n", "\n").replace("\r", "\n")
    if "\0" in text:
        refuse(Message("record.not_text", "is not a text file"))
    return text


def _closes(line: str) -> bool:
    """Says whether a line below the samples is a remark or a rule. Stars alone are a value too large for Fortran."""
    line = line[:HEAD_WIDTH].strip(PADDING)
    first = re.split(r'[\s,;"]', line)[0]
    if SAMPLE.fullmatch(first) or re.match(r"[-+]?[.,]?\d", first):
        return False
    decimals = re.findall(r"-?\d*[.,]\d+(?:[eEdD][-+]?\d+)?", line)
    if len("".join(decimals)) > len("".join(line.split())) * 0.6:
        return False
    return not line or bool(re.search(r"[^\W\d_]{2}|終|^[-=_#/&]{2,}$", line))


class Source:
    def __init__(self, content: bytes, settings: Settings) -> None:
        self._settings, self.most_samples = settings, settings.max_samples
        text = text_of(content)
        self.limit(text.count("\n") // 2 - 10_000)  # before the lines take up memory
        self.lines = text.split("\n")
        if not text.isascii():
            self.lines = list(map(half_width, self.lines))
        self.head = [line[:HEAD_WIDTH].strip(PADDING) for line in self.lines[:HEAD_LINES]]
        closing = takewhile(_closes, reversed(self.lines[-_MOST_CLOSING_LINES:]))
        self.end = len(self.lines) - len(list(closing))  # where the samples stop

    def refuse_line(self, index: int) -> NoReturn:
        refuse(
            Message(
                "record.not_numbers",
                "has something other than finite numbers on line {line}: {content}",
                line=index + 1,
                content=quote(self.lines[index]),
            )
        )

    def limit(self, count: float) -> None:
        if count > self.most_samples:
            refuse(
                Message(
                    "record.too_many_samples",
                    "has more samples than the limit of {limit}",
                    limit=self._settings.describe("max_samples"),
                )
            )

    def find(self, pattern: str) -> int | None:
        """Gives the index of the first line of the head that begins with the pattern."""
        return next((index for index, line in enumerate(self.head) if re.match(pattern, line, re.IGNORECASE)), None)

    def value(self, key: str) -> str | None:
        """Gives what follows a key in the head."""
        index = self.find(key := rf'(?:{key})[\s:=;,"]*')
        return None if index is None else re.sub(key, "", self.head[index], count=1, flags=re.IGNORECASE)

    def required(self, key: str, name: str) -> str:
        return self.value(key) or refuse(
            Message("record.not_in_header", "does not give {text} in its header", text=name)
        )
