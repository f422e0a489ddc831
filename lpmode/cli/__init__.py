"""The `lpmode` command."""

import os
import re
import sys
import warnings
from typing import Any

from lpmode.cli.arguments import parse_arguments


def _say(message: object, *_: Any) -> None:
    """One line on standard error, with `read_table`'s options named as flags."""
    line = re.sub(r"the option (\w+)", lambda m: "--" + m[1].replace("_", "-"), str(message))
    print("lpmode:", " ".join(line.split()), file=sys.stderr)


def main(argv: list[str] | None = None) -> int:
    arguments = parse_arguments(argv)
    if hasattr(sys.stdout, "reconfigure"):
        sys.stdout.reconfigure(errors="replace")  # Names may not fit the terminal's code page.
    try:
        from lpmode.cli import commands  # After parsing, so that --help is quick.

        with warnings.catch_warnings():
            warnings.showwarning = _say  # type: ignore[assignment]
            getattr(commands, arguments.command)(arguments)
        sys.stdout.flush()
    except KeyboardInterrupt:
        _say("Stopped.")
        return 130
    except BrokenPipeError:  # The reader, such as `head`, has had enough.
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
    except OSError as error:
        _say(f"{error.filename}: {error.strerror}." if error.filename else error)
        return 1
    except (ValueError, ImportError) as error:
        _say(error)
        return 1
    return 0
