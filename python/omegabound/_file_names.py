"""A warning for a saved file whose name promises another format than it holds."""

import os
import warnings

from omegabound import _arguments

_PLAIN, _COMPRESSED = "plain JSON", "JSON compressed with zstd"
_ZSTD_SIGNATURE = b"\x28\xb5\x2f\xfd"

_OTHER_FORMATS = {
    *(".npy", ".npz", ".mat", ".h5", ".hdf5", ".pkl", ".pickle", ".pt", ".parquet"),
    *(".csv", ".tsv", ".xlsx", ".xml", ".yaml", ".yml", ".toml"),
    *(".gz", ".xz", ".bz2", ".zip", ".tar"),
    *(".html", ".htm", ".tex", ".md", ".pdf", ".png", ".svg"),
}
_MISLEADING_SUFFIXES = {
    _PLAIN: _OTHER_FORMATS | {".zst", ".zstd"},
    _COMPRESSED: _OTHER_FORMATS | {".json", ".txt"},
}


def warn_if_misleading(path: _arguments.FilePath) -> None:
    """For a `save` to call once it has written. So a warning that raises loses nothing."""
    name = os.fsdecode(path)
    suffix = os.path.splitext(name)[1]
    held = _kind_of_json(name)
    if held is not None and suffix.lower() in _MISLEADING_SUFFIXES[held]:
        warnings.warn(
            f"{name} holds {held}, which is not what {suffix} suggests;"
            " end the name in .json or .json.zst",
            stacklevel=3,
        )


def _kind_of_json(name: str) -> str | None:
    """None for an export or a report, and for what cannot be read back, such as a pipe."""
    if not os.path.isfile(name) or not os.access(name, os.R_OK):
        return None
    with open(name, "rb") as file:
        start = file.read(len(_ZSTD_SIGNATURE))
    if start == _ZSTD_SIGNATURE:
        return _COMPRESSED
    return _PLAIN if start.startswith(b"{") else None
