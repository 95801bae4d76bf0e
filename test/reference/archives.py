"""Packs a folder with Python's own zipfile and tarfile, in each form that they write."""
import json
import sys
import tarfile
import zipfile
from pathlib import Path

request = json.load(sys.stdin)
files = sorted(Path(request["folder"]).glob("L*"))
out = Path(request["out"])
# Past the 100 bytes of a tar header's name, and within ustar's 255.
TOP = "завантаження " * 4 + "2024"

for name, form in {"ustar": tarfile.USTAR_FORMAT, "pax": tarfile.PAX_FORMAT, "gnu": tarfile.GNU_FORMAT}.items():
    for ending, mode in {"tar": "w", "tar.gz": "w:gz"}.items():
        with tarfile.open(out / f"{name}.{ending}", mode, format=form) as archive:
            for file in files:
                archive.add(file, f"./{TOP}/{file.name}")

for bits in (32, 64):
    if bits == 64:
        # Every size and offset then goes into the ZIP64 fields.
        zipfile.ZIP64_LIMIT = 1
    for name, method in {"stored": zipfile.ZIP_STORED, "deflated": zipfile.ZIP_DEFLATED}.items():
        with zipfile.ZipFile(out / f"{name}-{bits}.zip", "w", method) as archive:
            archive.comment = b"A comment follows the list of files."
            for file in files:
                archive.write(file, f"{TOP}/{file.name}")
                archive.writestr(f"__MACOSX/{TOP}/._{file.name}", b"\0\5\26\7")

print(json.dumps(sorted(map(str, out.iterdir()))))
