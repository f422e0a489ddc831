"""Pictures of results. Internal: users reach them through the results' `plot` methods."""

from lpmode._runtime.extras import require

require("matplotlib", "plot")
