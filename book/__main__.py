"""Run the notebooks and build the site into book/_build/html, with warnings as errors."""

import argparse

from book.builder import contents, site
from replication.support import runner

_EXAMPLES = """examples:
  nox -s book                             every page
  nox -s book -- quickstart gallery/kmers run these again, and keep the rest of the last build
  nox -s book -- glossary                 after a change to a page that has no code
  nox -s book -- --check bumps            run one page and check its captions
"""


def _parser() -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser(
        prog="nox -s book --",
        description=__doc__,
        epilog=_EXAMPLES,
        formatter_class=argparse.RawDescriptionHelpFormatter,
    )
    add = parser.add_argument
    add("pages", nargs="*", help="names as in _toc.yml; any page not yet built runs too")
    add("--full", action="store_true", help="rerun the costly studies, and do not use the record")
    add("--check", action="store_true", help="run the pages into book/_build/source; make no HTML")
    return parser


def main(argv: list[str] | None = None) -> int:
    parser = _parser()
    arguments = parser.parse_args(argv)
    known, chosen = contents.page_names(), list(dict.fromkeys(arguments.pages))
    try:
        runner.check_names("page", [n for n in chosen if not contents.notebook_of(n)], known)
    except ValueError as error:
        parser.error(str(error))
    if not chosen:
        site.clear()
    if not (chosen and arguments.check):
        chosen += [name for name in known if name not in chosen and not site.is_made(name)]
    if not site.make_pages(chosen, full=arguments.full):
        return 1
    if arguments.check:
        return 0
    code = site.render()
    print("The build failed." if code else f"The site is in {contents.SITE}")
    return code


if __name__ == "__main__":
    raise SystemExit(main())
