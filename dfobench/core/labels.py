"""Labels with options, such as dfl[q=2,max_nf=5000]; a name in front of one; and sweeps, as in dfl[q={1.1,2}]."""

import itertools
import math
import re
from collections.abc import Callable
from typing import Any, NamedTuple

from dfobench.core.errors import InputError, shorten

MOST_LABEL_CHARACTERS = 1000
MOST_IN_A_SWEEP = 1000
_WORDS = {"true": True, "false": False, "none": None}
# A name may hold / and +, as CUTEst's parameters N/2 and N+1 do.
_OPTION = re.compile(r"""\s*([^\W\d][\w/+-]*)\s*=\s*("[^"]*"|'[^']*'|[^,;]*?)\s*(?:[,;]\s*|$)""")
_OPENING = re.compile(r"\[(?![^=]*\][^=]*:)")  # a bracket within a file's path opens no options
_BRACED_OPTION = re.compile(
    r"""\s*(?P<key>[^\W\d][\w/+-]*)\s*=\s*(?P<braced>\{(?:"[^"]*"|'[^']*'|[^{}"'])*\})\s*(?:[,;]\s*|$)"""
)
_SWEPT_VALUE = re.compile(r"""\s*("[^"]*"|'[^']*'|[^,;]*?)\s*([,;]|$)""")


class NamedLabel(NamedTuple):
    """`name` is for tables and legends. It is empty if none was given."""

    name: str
    label: str


def parse_label(label: str) -> tuple[str, dict[str, Any]]:
    """The name and its options. A value is a number, true, false, none, or else text."""
    _check_length(label)
    label = label.strip()
    opening = _OPENING.search(label)
    if not opening:
        return label, {}
    if not label.endswith("]"):
        raise InputError(f"{label!r} lacks its closing ]")
    name, rest = label[: opening.start()].strip(), label[opening.end() : -1].strip()
    options: dict[str, Any] = {}
    while rest:
        option = _OPTION.match(rest)
        if not option or not option[2]:
            advice = " Write decimals with a point." if rest[0].isdigit() and options else ""
            raise InputError(f"{label!r}: expected option=value at {rest!r}.{advice}")
        key = option[1].replace("-", "_")
        if key in options:
            raise InputError(f"{label!r} gives the option {key!r} twice")
        options[key] = _value(option[2])
        rest = rest[option.end() :]
    return name, options


def format_label(name: str, options: dict[str, Any]) -> str:
    return f"{name}[{','.join(f'{key}={value}' for key, value in options.items())}]" if options else name


def without_options(label: str) -> str:
    opening = _OPENING.search(label)
    return label[: opening.start()].strip() if opening else label.strip()


def split_name(text: str, is_known: Callable[[str], bool]) -> NamedLabel:
    """The parts of Ours=mine.py[step=2].

    A name and a path may both hold =. So the label is the longest ending of the text that `is_known`; or else
    what follows the last = before the options.
    """
    _check_length(text)
    options = re.search(r"\[[^\]]*=", text)
    head = text[: options.start()] if options else text
    signs = [place for place, character in enumerate(head) if character == "="]
    if not signs or is_known(text):
        return NamedLabel("", text)
    sign = next((place for place in signs if is_known(text[place + 1 :].strip())), signs[-1])
    name, label = text[:sign].strip(), text[sign + 1 :].strip()
    if not name or not label:
        raise InputError(f"{text!r}: expected a name, = and a solver, as in Ours=mine.py")
    return NamedLabel(checked_name(name), label)


def checked_name(name: object) -> str:
    if not isinstance(name, str) or not name.strip():
        raise InputError(f"a solver's name must be some text, not {name!r}")
    _check_length(name)
    if not name.replace("\N{NO-BREAK SPACE}", " ").isprintable():
        raise InputError(f"the name {shorten(name)!r} has a character that cannot be printed")
    return name.strip()


def expand_sweep(given: NamedLabel) -> list[NamedLabel]:
    """A label for each combination of the values in braces, the last option varying fastest.

    In the name, {q} stands for the value of q. The options that it does not mention are put after it.
    """
    label = given.label.strip()
    _check_length(label)
    swept = _swept_options(label)
    if not swept:
        return [given]
    count = math.prod(len(option.values) for option in swept)
    if count > MOST_IN_A_SWEEP:
        raise InputError(f"{shorten(label)!r} is {count} solvers; the limit for a sweep is {MOST_IN_A_SWEEP}")

    expanded = []
    for values in itertools.product(*(option.values for option in swept)):
        chosen = list(zip(swept, values, strict=True))
        one_label = label
        for option, value in reversed(chosen):  # from the end, so that the earlier places stay true
            one_label = one_label[: option.start] + value + one_label[option.end :]
        name = _name_with(given.name, {option.key: value for option, value in chosen})
        expanded.append(NamedLabel(name, one_label))
    return expanded


class _SweptOption(NamedTuple):
    """`values` are as they were typed. `start` and `end` are the place of the braces in the label."""

    key: str
    values: list[str]
    start: int
    end: int


def _swept_options(label: str) -> list[_SweptOption]:
    """Mistakes that have nothing to do with braces are left for `parse_label`."""
    opening = _OPENING.search(label)
    if not opening or not label.endswith("]"):
        return []
    swept = []
    place, end = opening.end(), len(label) - 1
    while place < end:
        if option := _BRACED_OPTION.match(label, place, end):
            if values := _swept_values(option["braced"][1:-1], label):
                swept.append(_SweptOption(option["key"], values, *option.span("braced")))
        elif option := _OPTION.match(label, place, end):
            is_unclosed = option[2].startswith("{") and "}" not in option[2]
            if is_unclosed and option.end() < end and not _OPTION.match(label, option.end(), end):
                raise InputError(
                    f"{label!r}: write a sweep as {option[1]}={{1,2,3}}, with one pair of braces"
                )
        else:
            break
        place = option.end()
    return swept


def _swept_values(listed: str, label: str) -> list[str]:
    """Empty for a lone word in braces, which is text like any other."""
    values = []
    separators = set()
    rest = listed.strip()
    while rest:
        item = _SWEPT_VALUE.match(rest)
        if not item or not item[1]:
            raise InputError(f"{label!r}: a value is missing in {{{listed}}}")
        values.append(item[1])
        separators.add(item[2])
        rest = rest[item.end() :]
    if separators >= {",", ";"}:
        raise InputError(f"{label!r}: {{{listed}}} has both , and ; in it. Write decimals with a point.")
    if separators == {""} and isinstance(_value(values[0]), str):
        return []
    return list(dict.fromkeys(values))


def _name_with(name: str, values: dict[str, str]) -> str:
    if not name:
        return ""
    unmentioned = {key: value for key, value in values.items() if f"{{{key}}}" not in name}
    filled = re.sub(r"\{([^{}]*)\}", lambda braces: values.get(braces[1], braces[0]), name)
    return format_label(filled, unmentioned)


def _check_length(text: str) -> None:
    if len(text) > MOST_LABEL_CHARACTERS:
        raise InputError(f"{shorten(text)!r} is longer than the limit of {MOST_LABEL_CHARACTERS} characters")


def _value(text: str) -> Any:
    if len(text) > 1 and text[0] == text[-1] and text[0] in "\"'":
        return text[1:-1]
    for number in (int, float):
        try:
            return number(text)
        except ValueError:
            continue
    return _WORDS.get(text.lower(), text)


def natural_order(name: str) -> list[tuple[str, int]]:
    """A sort key that puts hs2 before hs10."""
    return [(text, int(digits or -1)) for text, digits in re.findall(r"(\D*)(\d{0,18})", name)]
