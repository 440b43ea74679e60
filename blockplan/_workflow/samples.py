"""The sample plans that come with blockplan."""

import shutil
from pathlib import Path

from blockplan._errors import InputError, OutputError
from blockplan._write.atomic import Drafts, check_target

_PLAN_FILE = "plan.toml"


def list_samples() -> dict[str, str]:
    """Each sample's name, and the comment with which its plan describes itself."""
    return {
        plan.parent.name: plan.read_text(encoding="utf-8").splitlines()[0].removeprefix("# ")
        for plan in sorted(_home().glob(f"*/{_PLAN_FILE}"))
    }


def copy_sample(name: str, folder: Path, *, overwrite: bool = False) -> Path:
    """Copies a sample's files into the folder, and returns the path of its plan."""
    samples = list_samples()
    if name not in samples:
        raise InputError(f"There is no sample '{name}'. Use one of: {', '.join(samples)}.")
    sources = sorted(path for path in (_home() / name).iterdir() if path.is_file())
    try:
        folder.mkdir(parents=True, exist_ok=True)
        with Drafts(overwrite) as drafts:
            for source in sources:
                check_target(folder / source.name, overwrite)
                shutil.copyfile(source, drafts.draft(folder / source.name))
    except OSError as error:
        raise OutputError(
            f"The sample cannot be copied to {folder}: {error.strerror}. Choose another folder."
        ) from error
    return folder / _PLAN_FILE


def _home() -> Path:
    """A wheel carries the samples inside the package; a checkout has them beside it."""
    package = Path(__file__).resolve().parents[1]
    shipped = package / "_sample_maps"
    return shipped if shipped.is_dir() else package.parent / "sample_maps"
