"""The files of a job: on disk for the command, and in memory for the page."""

import io
from dataclasses import dataclass, field


@dataclass(frozen=True)
class HeldFile:
    name: str
    data: bytes = field(repr=False)


# A path, "-" for standard input, or the content itself.
File = str | HeldFile


def opened(file: File) -> str | io.BytesIO:
    if isinstance(file, str):
        return file
    content = io.BytesIO(file.data)
    content.name = file.name
    return content
