import pkgutil
from importlib import import_module

from book.builder import constants
from lpmode.kernels import auto


def test_the_appendix_lists_every_constant_with_its_value():
    listed = [
        (row.name, float(row.value))
        for step in constants.STEPS
        for row in constants.of_step(step).itertuples()
    ]
    for module in pkgutil.iter_modules(auto.__path__):
        if module.name != "bimodality":  # The index is no part of the method.
            for name, value in vars(import_module(f"{auto.__name__}.{module.name}")).items():
                if name.startswith("_") and isinstance(value, float):
                    assert (name[1:].lower().replace("_", " "), value) in listed
