"""The names and keywords of the last release, as kept in `data/released/python.txt`. Each line
there is one fact, and more may be true today. `cargo xtask released --renew` writes the list."""

import inspect
import os
from pathlib import Path

import airtime

LIST = Path(__file__).parents[3] / "data/released/python.txt"


def call_facts(name, function):
    try:
        parameters = inspect.signature(function).parameters.values()
    except ValueError:
        return
    for place, parameter in enumerate(parameters):
        if parameter.kind in (parameter.VAR_KEYWORD, parameter.VAR_POSITIONAL):
            continue
        if parameter.kind != parameter.KEYWORD_ONLY:
            yield f"{name} takes {parameter.name} at {place}"
        if parameter.kind != parameter.POSITIONAL_ONLY:
            yield f"{name} takes {parameter.name} by name"
        if parameter.default is parameter.empty:
            yield f"{name} requires {parameter.name}"
        else:
            yield f"{name} defaults {parameter.name} to {parameter.default!r}"


def class_facts(name, kind):
    for base in kind.__mro__[1:-1]:
        yield f"{name} is a {base.__name__}"
    own = [base for base in kind.__mro__ if base.__module__.startswith("airtime")]
    for member in [name for base in own for name in [*vars(base), *inspect.get_annotations(base)]]:
        if not member.startswith("_"):
            yield f"{name} has {member}"
            if inspect.isroutine(getattr(kind, member, None)):
                yield from call_facts(f"{name}.{member}", getattr(kind, member))


def present_facts():
    for name in airtime.__all__:
        item = getattr(airtime, name)
        yield f"{name} exists"
        if inspect.isclass(item):
            yield from class_facts(name, item)
        # Users get the other classes as results, and never make them.
        if not inspect.isclass(item) or name == "MwisSolver":
            yield from call_facts(name, item)


def test_released_names_and_keywords_are_kept():
    present = set(present_facts())
    if "AIRTIME_RENEW" in os.environ:
        LIST.write_text("".join(f"{fact}\n" for fact in sorted(present)))
    released = set(LIST.read_text().splitlines())
    # A required parameter may gain a default.
    assert {fact for fact in released - present if " requires " not in fact} == set()
    old_calls = {fact.split()[0] for fact in released}
    demands = {fact for fact in present - released if " requires " in fact}
    assert {fact for fact in demands if fact.split()[0] in old_calls} == set()
