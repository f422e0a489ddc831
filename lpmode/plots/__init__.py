"""Pictures of results. Internal: users reach them through the results' `plot` methods."""

from lpmode._extras import require

require("matplotlib", "plot")
