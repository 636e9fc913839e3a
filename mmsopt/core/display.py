"""How a result shows itself in a notebook, without core knowing the reports."""

from collections.abc import Callable

# Set by the package's __init__, which stands above both.
render: Callable[[object], str] | None = None


class Displayed:
    """Jupyter shows an object of this class as a table."""

    def _repr_html_(self) -> str | None:
        return None if render is None else render(self)
