"""Headings and names that tell what a row or a column of a table is for."""

import re
from collections.abc import Sequence

_AGENT = (
    "agent|person|people|player|student|respondent|participant|bidder|buyer|user|subject|heir"
    "|member|voter|customer|who"
)
_GOOD = "good|item|object|product|course|resource|asset"
_NUMBERED = r"(?:[ _-]?(?:id|name|no\.?|nr\.?|number|#))?"


def _any_of(pattern: str) -> re.Pattern[str]:
    return re.compile(pattern, re.IGNORECASE)


# The corner of a table, which no agent would be called.
CORNER = _any_of(r"agents?|names?|id|index|#|unnamed: 0|(?:agents?|names?) ?[/\\] ?(?:good|item)s?")
AGENTS = _any_of(
    rf"(?:{_AGENT})s?{_NUMBERED}|{CORNER.pattern}|(?:full |your )name|no\.?|nr\.?|\w+[ _]id"
)
GOODS = _any_of(rf"(?:{_GOOD})s?{_NUMBERED}")
VALUES = _any_of(r"values?|valuations?|utility|utilities|points|score|bid|worth|rating|amount")
REMARKS = _any_of(r"notes?|comments?|remarks?|timestamp|date|e-?mail(?: address)?")
TOTALS = _any_of(
    r"(?:(?:grand|row|column|sub)[ _-]?)?(?:totals?|sums?)(?: \(.*\)| value| points)?:?"
    r"|(?:totale|totaal|summe|summa|suma|soma|somme|gesamt|razem|итого|всего|合计|总计|合計|합계"
    r"|Σ|∑|average|avg|mean|median):?"
)
IDENTIFIER = _any_of(r"id|index|unnamed: 0(?:\.1)?|\w+[ _]id")


def totals_among(names: Sequence[str] | None) -> list[int]:
    """The indices of the names that stand for a total."""
    return [index for index, name in enumerate(names or ()) if TOTALS.fullmatch(name)]
