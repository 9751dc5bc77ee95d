"""Long searches. Go does the work, and this waits for it in a way that Ctrl-C can end."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

from ._bridge import ask


@dataclass(frozen=True)
class Distance:
    """What is known of a code's lightest words, other than the word of zeros.

    Attributes:
        weight: The least that was found: the minimum distance, or else an upper bound on it.
        count: How many words of that weight were found.
        exact: No word is lighter, and `count` has all of them.
        lower_bound: A weight below which there is certainly no word.
    """

    weight: int
    count: int
    exact: bool
    lower_bound: int


def search(
    operation: str, arguments: dict[str, Any], show: Callable[[Any], None] | None = None
) -> tuple[Any, KeyboardInterrupt | None]:
    """Run a search of capi/bridge_search.go. Return its result, and what cut it short, if any."""
    interrupt, started = None, ask(operation, **arguments)
    try:
        while not (status := ask("wait_for_search", search=started))["done"]:
            if show and status["progress"]:
                show(status["progress"])
    except KeyboardInterrupt as caught:
        interrupt = caught
    finally:
        result = ask("end_search", search=started)
    return result, interrupt
