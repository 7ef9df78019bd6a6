"""Whether a workbook is encrypted. Calamine cannot tell that from damage."""

import io
import re
import zipfile
from contextlib import suppress

_ENCRYPTED_XLSX = "EncryptedPackage".encode("utf-16-le")  # a stream in an OLE container
# In xls, the record FILEPASS follows the first one, BOF, with at most WRITEPROT between.
_ENCRYPTED_XLS = re.compile(rb"\x09\x08(\x10\0.{16}|\x08\0.{8})(\x86\0\0\0)?\x2f\0", re.DOTALL)
_MANIFEST_BYTES = 1_000_000


def has_password(content: bytes) -> bool:
    if not content.startswith(b"PK"):
        return _ENCRYPTED_XLSX in content or bool(_ENCRYPTED_XLS.search(content))
    with (
        suppress(KeyError, zipfile.BadZipFile),
        zipfile.ZipFile(io.BytesIO(content)) as archive,
    ):
        if any(part.flag_bits & 1 for part in archive.infolist()):
            return True
        with archive.open("META-INF/manifest.xml") as manifest:
            return b"encryption-data" in manifest.read(_MANIFEST_BYTES)
    return False
