"""`lpmode compile`."""

from argparse import Namespace

import lpmode


def run(_: Namespace) -> None:
    print(f"The compiled code is in {lpmode.compile_kernels()}.")
