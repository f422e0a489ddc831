"""The command line's flags and help."""

import argparse
from pathlib import Path
from typing import NoReturn

from lpmode import __version__

READING_OPTIONS = ("sep", "decimal", "encoding", "header", "skip_rows", "missing", "sheet")

_FIND_EXAMPLES = """  lpmode find lakes.csv --column pH
  lpmode find values.txt --plot modes.png --json
"""
_SCREEN_EXAMPLES = """  lpmode screen survey.xlsx
  lpmode screen genes.tsv.gz --variables rows --out result.csv
"""


class _Parser(argparse.ArgumentParser):
    def error(self, message: str) -> NoReturn:
        self.exit(2, f"lpmode: {message}. See {self.prog} --help.\n")


def _separator(text: str) -> str:
    return "\t" if text in ("tab", r"\t") else text


def _add_file(command: argparse.ArgumentParser) -> None:
    command.add_argument(
        "file",
        metavar="FILE",
        help="CSV, TSV, a list of numbers, xlsx, Parquet, .npy or a GEO series matrix, gzipped "
        "or not; - for standard input",
    )
    add = command.add_argument_group("reading options, for files that are ambiguous").add_argument
    add("--sep", type=_separator, metavar="CHAR", help="the character between cells, or 'tab'")
    add("--decimal", metavar="MARK", help="the decimal mark: . or ,")
    add("--encoding", metavar="NAME", help="such as cp1251 or shift_jis")
    add("--header", action=argparse.BooleanOptionalAction, help="the first row names the columns")
    add("--skip-rows", type=int, default=0, metavar="N", help="lines to pass over at the top")
    add("--missing", action="append", default=[], metavar="TEXT", help="also means missing")
    add("--sheet", metavar="NAME", help="the sheet of a workbook")


def parse_arguments(argv: list[str] | None) -> argparse.Namespace:
    parser = _Parser(
        prog="lpmode",
        description="How many peaks does this distribution have, where, and how sure are we?",
        epilog=f"examples:\n{_FIND_EXAMPLES}{_SCREEN_EXAMPLES}",
        formatter_class=argparse.RawDescriptionHelpFormatter,
    )
    parser.add_argument("--version", action="version", version=f"lpmode {__version__}")
    commands = parser.add_subparsers(dest="command", required=True, metavar="{find,screen}")

    def command(name: str, purpose: str, examples: str) -> argparse.ArgumentParser:
        added = commands.add_parser(
            name,
            help=purpose,
            description=f"{purpose.capitalize()}.",
            epilog=f"examples:\n{examples}",
            formatter_class=argparse.RawDescriptionHelpFormatter,
            allow_abbrev=False,  # An abbreviation would break when a later flag shares it.
        )
        _add_file(added)
        return added

    add = command(
        "find", "count, place and test the modes of one column", _FIND_EXAMPLES
    ).add_argument
    add("--column", metavar="NAME", help="needed when several columns are numeric")
    add("--plot", type=Path, metavar="OUT", help="save a picture: .png, .pdf or .svg")
    add("--json", action="store_true", help="print one JSON object")

    add = command(
        "screen", "list the variables with more than one mode", _SCREEN_EXAMPLES
    ).add_argument
    add("--variables", choices=("rows", "columns"), default="columns", help="default: columns")
    add(
        "--out", type=Path, metavar="OUT", help="write the whole table: .csv or .tsv, or either .gz"
    )
    return parser.parse_args(argv)
