"""Read and write files that live in memory."""

import io

import lpmode


def read(content, **options):
    return lpmode.read_table(
        io.BytesIO(content.encode() if isinstance(content, str) else content), **options
    )


def saved(write):
    write(file := io.BytesIO())
    return file.getvalue()
