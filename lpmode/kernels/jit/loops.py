"""Tell LLVM that a kernel's loops are short.

It assumes long ones, and unrolls each four times over whole vectors. A loop over 60 cells then
spends most of its time in the scalar code that mops up the remainder.
"""

from typing import Any

from llvmlite import ir

_HINTS = (
    ("llvm.loop.interleave.count", ir.IntType(32)(1)),
    ("llvm.loop.vectorize.predicate.enable", ir.IntType(1)(1)),
    ("llvm.loop.unroll.runtime.disable",),
)


def mark_short(module: Any) -> None:
    """Attach the hints to every branch that goes backwards, and so may close a loop."""
    hints = [module.add_metadata(list(hint)) for hint in _HINTS]
    for function in module.functions:
        order = {block: index for index, block in enumerate(function.blocks)}
        loops: dict[Any, Any] = {}
        for block in function.blocks:
            branch = block.terminator
            if isinstance(branch, ir.Branch) and order[head := branch.operands[0]] <= order[block]:
                if head not in loops:  # A loop's node names itself first.
                    loops[head] = ir.MDValue(module, [], name=str(len(module.metadata)))
                    loops[head].operands = (loops[head], *hints)
                branch.set_metadata("llvm.loop", loops[head])
