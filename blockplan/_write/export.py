"""What every writer is given."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass

from blockplan._model.explanation import Explanation
from blockplan._model.layout import Layout, Study
from blockplan._write.sheets.paper import SheetOptions


@dataclass(frozen=True)
class Export:
    study: Study
    explain: Callable[[Layout], Explanation]  # on demand: most formats need only the first layout's
    sheet_options: SheetOptions = SheetOptions()

    @property
    def layout(self) -> Layout:
        return self.study.layouts[0]

    @property
    def compared(self) -> list[Layout]:
        """The layouts to set side by side, today's first."""
        return [*filter(None, [self.study.existing]), *self.study.layouts]
