"""An HTML page that a notebook can show."""

import html


class Page(str):
    """The text of a whole HTML page. A notebook shows the page itself."""

    def __repr__(self) -> str:
        return f"<Page of {len(self)} characters>"

    def _repr_html_(self) -> str:
        # In a frame of its own, the page's styles and the notebook's cannot reach each other.
        style = "width: 100%; height: 45rem; border: 0; resize: vertical"
        return f'<iframe title="pumpsynth" sandbox style="{style}" srcdoc="{html.escape(self)}"></iframe>'
