"""Binary file formats, told by their first bytes."""

import re

from scanviz.core.errors import InputError
from scanviz.core.messages import say
from scanviz.files.source import Upload

DATA_SET_FORMATS = ("Parquet", "Stata", "SAS", "SAS XPORT")

_SIGNATURES = {
    "ZIP": rb"PK\x03\x04|PK\x05\x06",
    "gzip": rb"\x1f\x8b",
    "Microsoft Office": rb"\xd0\xcf\x11\xe0",
    "Parquet": rb"PAR1[\x15\x19]",
    "Stata": rb"<stata_dta>|[\x66-\x76][\x00-\x02]\x01",
    "SAS": rb"\x00{12}\xc2\xea\x81\x60",
    "SAS XPORT": rb"HEADER RECORD\*{7}LIBRARY HEADER",
    "SAS XPORT 8": rb"HEADER RECORD\*{7}LIBV8",
    "SAS CPORT": rb"\*\*COMPRESSED\*\*",
    "SPSS": rb"\$FL[23]|.{40,500}SPSS ?PORT",
    "R": rb"RD[ABX][23]\n|[XB]\n\x00\x00\x00[\x02\x03]",
    "Feather": rb"ARROW1\x00|FEA1\x00",
    "ORC": rb"ORC[\x00-\x08\x0b-\x1f]|ORC\n[\x00-\x1f]",
    "Avro": rb"Obj\x01",
    "HDF5": rb"\x89HDF",
    "NetCDF": rb"CDF[\x01\x02\x05]",
    "MATLAB": rb"MATLAB \d\.\d MAT-file",
    "NumPy": rb"\x93NUMPY",
    "Python pickle": rb"\x80[\x02-\x05]",
    "SQLite": rb"SQLite format 3",
    "DuckDB": rb".{8}DUCK.\x00\x00\x00",
    "Microsoft Access": rb"\x00\x01\x00\x00Standard (Jet|ACE)",
    "FlatGeobuf": rb"fgb\x03",
    "Shapefile": rb"\x00\x00\x27\x0a",
    "dBASE": rb"[\x03\x30\x83\x8b\xf5].[\x01-\x0c][\x01-\x1f]...\x00",
    "PDF": rb"%PDF",
    "RTF": rb"\{\\rtf",
    "PNG": rb"\x89PNG",
    "JPEG": rb"\xff\xd8\xff",
    "GIF": rb"GIF8[79]a",
    "TIFF": rb"II\*\x00|MM\x00\*",
    "7z": rb"7z\xbc\xaf",
    "RAR": rb"Rar!\x1a",
    "bzip2": rb"BZh\d1AY&SY",
    "xz": rb"\xfd7zXZ",
    "Zstandard": rb"\x28\xb5\x2f\xfd",
    "tar": rb".{257}ustar[\x00 ]",
}
_ARCHIVES = ("ZIP", "gzip", "7z", "RAR", "bzip2", "xz", "Zstandard", "tar")


def format_of(upload: Upload) -> str | None:
    """The name of a file's format; None for text, and for what is not known."""
    start = upload.content[:512]
    return next((name for name, form in _SIGNATURES.items() if re.match(form, start, re.S)), None)


def unread_format(upload: Upload, format: str) -> InputError:
    """The error for a file that is sound, but of a format that is not read."""
    remedy = say("Unpack it first.") if format in _ARCHIVES else say("Save its contents as CSV.")
    return InputError(
        "{name} is in the {format} format, which scanviz does not read here. {remedy}",
        name=upload.name,
        format=format,
        remedy=remedy,
    )
