"""The layouts of organisers' spreadsheets."""

from pairwell.io.reader import Reader

READERS: tuple[Reader, ...] = ()
