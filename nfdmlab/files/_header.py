"""Find the names and units of a table's columns among the lines above it."""

import re
from collections.abc import Iterator

from ._cells import Dialect, trimmed
from ._contents import shortened
from ._labels import parse_label, unit_of

COMMENT = re.compile(r"""\s*"?(#(?!N/A|NV\b|[A-Z/0]+[!?])|%|!|//|@|;\s*[^\W\d]{2}[^;]*$)""")
BLANK = re.compile(r"""[\s,;|"]*|[\s|+:]*[-=_]{3,}[-=_\s|+:,;]*""")
_ONE_LABEL = re.compile(r'"[^"]*"|\S+(?:\s+(?:\((?:[^()]|\([^()]*\))*\)|\[[^\]]*\]|/\s+\S+))*')
_PROSE = re.compile(r"(?i:\b(of|on|by|at|for|from|with|the|file)\s)|^\W*[A-Z][a-z]+( [a-z]{3,})+$")
MOST_PREAMBLE = 1000


def column_names(preamble: list[str], width: int, dialect: Dialect) -> list[str]:
    """The names of the columns, with their units, from the lines above the numbers."""
    lines = [line for line in preamble[-MOST_PREAMBLE:] if not BLANK.fullmatch(line)]
    units: list[str] = []
    best: list[str] = []
    most_known = -1
    for height, line in enumerate(reversed(lines)):
        commented = bool(COMMENT.match(line))
        options = list(_splittings(line, dialect))
        names = next((cells for cells in options if len(cells) == width), None)
        if names is None:
            cells = options[0]
            known = [role for cell in cells if (role := parse_label(cell).role)]
            if height == 0 and len(known) >= 2 and "time" in known:
                if not commented and len(cells) == width - 1:
                    return ["", *cells]  # R leaves the column of row numbers unnamed
                if not commented and len(cells) > width and dialect.delimiter:
                    return cells
                if {"power", "magnitude", "phase"} & set(known) or len(known) == len(cells):
                    raise ValueError(
                        f"the header {shortened(line.strip(), 60)!r} does not fit the {width} "
                        "columns under it; give each column one name"
                    )
            continue
        if not units and are_units(names):
            units = [name.strip("()[]") if name[:1] in "([" else name for name in names]
            continue
        roles = sum(bool(parse_label(name).role) for name in names)
        setting = any(re.search(r"=|: *[^\s\d]", name) for name in names)
        numbered = any(dialect.number(name) is not None for name in names)
        setting |= numbered and parse_label(names[0]).role != "time"
        sentence = width == 1 and not parse_label(names[0]).unit and len(line.split()) > 2
        # Words between spaces are a title, unless the table is spaced so or they are known names.
        spaced = width > 1 and not re.search(r"[\t;,|]", line)
        timed = parse_label(names[0]).role == "time"
        title = (
            spaced
            and roles < 2
            and not timed
            and (dialect.delimiter is not None or _PROSE.search(line))
        )
        near = height == bool(units) or (height < 4 and roles > 0) or roles == width > 1
        if near and roles > most_known and not (setting or sentence or title):
            best, most_known = names, roles
            if roles and not commented:
                break
    if not units:
        return best
    return [
        f"{name} [{unit}]".strip() if unit else name
        for name, unit in zip(best or [""] * width, units, strict=True)
    ]


def _splittings(line: str, dialect: Dialect) -> Iterator[list[str]]:
    """Ways to split a header, which is often typed with other separators than its rows."""
    if COMMENT.match(line):
        line = re.sub(r"^\s*[#%!/@;]+ *", "", line)
    line = re.sub(r"^(columns?|fields|format|variables)\s*[:=]\s*", "", line, flags=re.IGNORECASE)
    for delimiter in dict.fromkeys([dialect.delimiter, "\t", ";", ","]):
        if delimiter and delimiter in line:
            cells = Dialect(delimiter, ",").split(line)
            yield trimmed([cell.strip("'") for cell in cells])
    if len(spaced := re.split(r"\s{2,}", line.strip())) > 1:
        yield spaced
    if dialect.delimiter in (None, "\t") or COMMENT.match(line) or len(line.split()) <= 4:
        yield [label.strip('"') for label in _ONE_LABEL.findall(line)]
    yield [line.strip().strip('"')]


def are_units(cells: list[str]) -> bool:
    def is_unit(cell: str) -> bool:
        return cell in ("", "-", "1") or cell[0] + cell[-1] in ("()", "[]") or bool(unit_of(cell))

    # A row with one known unit and no name of a quantity is taken for units throughout.
    named = any(parse_label(cell).role for cell in cells if not is_unit(cell))
    return not named and any(unit_of(cell) for cell in cells)
