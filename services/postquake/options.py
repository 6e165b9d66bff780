"""The base of every group of analysis settings."""

from pydantic import ConfigDict

from postquake.documented import Documented


class Options(Documented):
    """Frozen, and refuses unknown names: a misspelt setting must not pass for its default."""

    model_config = ConfigDict(frozen=True, extra="forbid", allow_inf_nan=False)
