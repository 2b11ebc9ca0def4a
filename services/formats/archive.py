"""Zip archives (xlsx, ifczip, bundles of files), opened within the limits on what they unpack to."""

import io
import zipfile
import zlib
from collections.abc import Iterator, Mapping
from contextlib import contextmanager

from domain.errors import BadInput, TooLarge
from services.formats.limits import MAX_ARCHIVE_MEMBERS, MAX_UNPACKED_BYTES, check_size

_DAMAGE = (zipfile.BadZipFile, zlib.error, EOFError, OSError, ValueError, NotImplementedError)


def is_archive(data: bytes) -> bool:
    return data.startswith((b"PK\x03\x04", b"PK\x05\x06"))


@contextmanager
def open_archive(data: bytes) -> Iterator[zipfile.ZipFile]:
    try:
        with zipfile.ZipFile(io.BytesIO(data)) as archive:
            members = archive.infolist()
            if len(members) > MAX_ARCHIVE_MEMBERS:
                raise TooLarge(f"the archive holds more than {MAX_ARCHIVE_MEMBERS:,} files")
            check_size(sum(member.file_size for member in members), MAX_UNPACKED_BYTES, "the unpacked file")
            if any(member.flag_bits & 1 for member in members):
                raise BadInput("the file is protected by a password; save it without one")
            if any(m.compress_type not in (zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED) for m in members):
                raise BadInput("the archive uses an unusual compression; pack it as an ordinary zip")
            yield archive
    except _DAMAGE as error:
        raise BadInput(f"the file is damaged or cut short ({error})") from None


def unpacked_size(data: bytes) -> int:
    if not is_archive(data):
        return len(data)
    with open_archive(data) as archive:
        return sum(member.file_size for member in archive.infolist())


def packed(files: Mapping[str, bytes]) -> bytes:
    """With no times in it, so that the same files give the same bytes."""
    file = io.BytesIO()
    with zipfile.ZipFile(file, "w") as archive:
        for name, data in files.items():
            archive.writestr(zipfile.ZipInfo(name), data, zipfile.ZIP_DEFLATED, 1)
    return file.getvalue()


def unpack(archive: zipfile.ZipFile, member: zipfile.ZipInfo) -> bytes:
    """Unpacks no more than the member's stated size; one that understates it fails its checksum."""
    with archive.open(member) as file:
        return file.read(member.file_size + 1)
