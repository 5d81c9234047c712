"""What the groups of settings are built from."""

from pathlib import Path
from typing import Annotated

from pydantic import BaseModel, BeforeValidator, ConfigDict

Location = Annotated[str, BeforeValidator(lambda v: str(v) if isinstance(v, Path) else v)]
"""A path, glob or URI. It is kept as text, since `Path` would fold the slashes of a URI."""


class Section(BaseModel):
    """Base class of a group of settings."""

    model_config = ConfigDict(extra="forbid", frozen=True, hide_input_in_errors=True)
