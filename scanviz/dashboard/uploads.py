"""Uploads may be health data, so none is ever written to disk."""

from starlette.formparsers import MultiPartParser


def keep_uploads_in_memory() -> None:
    """Streamlit's web server would spool any file over 1 MB. It limits their size by itself."""
    MultiPartParser.spool_max_size = 0
