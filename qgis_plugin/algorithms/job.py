"""One run of an algorithm: its inputs, its outputs, and the call to the engine."""

from __future__ import annotations

import glob
import json
import shutil
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from pathlib import Path
from typing import Any

from qgis.core import (
    QgsProcessingAlgorithm,
    QgsProcessingContext,
    QgsProcessingException,
    QgsProcessingFeedback,
    QgsProcessingUtils,
)

from ..canvas import loading
from ..engine import client, locate
from ..inputs.reader import Reader, is_given
from ..inputs.sources import plain_value


class Job:
    def __init__(
        self,
        algorithm: QgsProcessingAlgorithm,
        parameters: dict[str, Any],
        context: QgsProcessingContext,
        feedback: QgsProcessingFeedback,
        inputs: Reader,
    ) -> None:
        self.algorithm, self.parameters, self.context = algorithm, parameters, context
        self.feedback, self.scratch, self.inputs = feedback, inputs.scratch, inputs
        inputs.context = context  # the one that it was made with belongs to the main thread
        self._targets: list[Path] = []
        self._load_keys: dict[Path, str] = {}
        self.json_file = self.target("JSON")

    def target(self, name: str) -> Path | None:
        """The file that an output parameter names."""
        definition = self.algorithm.parameterDefinition(name)
        value = self.parameters.get(name)
        # Batch mode wraps even an empty cell as a layer to open.
        value = plain_value(getattr(value, "sink", value), self.context)
        if definition is None or not is_given(value):
            return None
        is_layer = definition.type() in ("vectorDestination", "rasterDestination")
        read = (
            self.algorithm.parameterAsOutputLayer
            if is_layer
            else self.algorithm.parameterAsFileOutput
        )
        text = read(self.parameters, name, self.context)
        if text.startswith(("ogr:", "postgres:")):
            raise QgsProcessingException(f"{name} must be a file or a temporary layer.")
        path = temporary("layout.gpkg") if text.startswith("memory:") else Path(text).expanduser()
        self._targets.append(path.absolute())
        self._load_keys[path.absolute()] = text
        return path.absolute()

    @property
    def packages(self) -> list[Path]:
        return [target for target in self._targets if target.suffix.lower() == ".gpkg"]

    def load_key(self, target: Path | None) -> str | None:
        """How QGIS lists a target, if it is to open it afterwards."""
        key = self._load_keys.get(target) if target else None
        return key if key and self.context.willLoadLayerOnCompletion(key) else None

    @contextmanager
    def failing_cleanly(self) -> Iterator[None]:
        """Even after a failure QGIS opens the outputs, and an old file would pass for a result."""
        try:
            yield
        except Exception as error:
            for key in filter(None, map(self.load_key, self._targets)):
                loading.withdraw(self.context, key)
            if isinstance(error, OSError):
                raise QgsProcessingException(f"A file could not be used: {error}") from error
            raise

    def call(self, words: Sequence[str]) -> dict[str, Any]:
        """Runs a command of the engine. QGIS has already asked about replacing files."""
        for target in self._targets:
            if target.exists() and any(map(target.samefile, self.inputs.originals)):
                raise QgsProcessingException(f"{target} is also an input. Choose another file.")
            if layer := self.inputs.unsaved.get(target.resolve()):
                raise QgsProcessingException(
                    f"{target} is on the map as {layer}, with edits that are not saved. Discard "
                    "them, or write to another file."
                )
        python = locate.engine_python(self.scratch, self.feedback)
        self.feedback.setProgressText("Reading the inputs")
        earlier = self._drafts()
        try:
            facts = client.call(python, [*words, "--json"], self.scratch, self.feedback)
        finally:
            for draft in self._drafts() - earlier:  # left if the engine was ended while writing
                shutil.rmtree(draft, ignore_errors=True)
        if self.json_file:
            self.json_file.write_text(json.dumps(facts), encoding="utf-8")
        return facts

    def _drafts(self) -> set[Path]:
        return {
            draft.parent
            for target in self._targets
            for draft in target.parent.glob(f".blockplan-*/*{glob.escape(target.suffix)}")
        }


def temporary(name: str) -> Path:
    """A file that lasts until QGIS closes."""
    return Path(QgsProcessingUtils.generateTempFilename(name))
