"""Writing a file whole or not at all."""

import os
import secrets
import stat
from contextlib import suppress
from pathlib import Path


def inherit(draft: Path, replaced: os.stat_result) -> None:
    """Gives the draft the owner, the group and the permissions of the file that it replaces, as far as the user may."""
    for owner, group in ((replaced.st_uid, -1), (-1, replaced.st_gid)) if hasattr(os, "chown") else ():
        with suppress(OSError):
            os.chown(draft, owner, group)
    mode = stat.S_IMODE(replaced.st_mode)
    # Another group gets no more than everyone had.
    draft.chmod(mode if draft.stat().st_gid == replaced.st_gid else mode & (~0o070 | mode << 3))


def write_whole(path: Path, content: bytes) -> None:
    replaced = path.stat() if path.exists() else None
    if replaced is not None:
        # Opening it tests its own protection, which renaming would get round.
        with path.open("ab") as existing:
            if not stat.S_ISREG(replaced.st_mode):
                existing.write(content)
                return

    target = path.resolve()
    draft = target.with_name(f".demon{secrets.token_hex(6)}")
    try:
        draft.touch(0o666 if replaced is None else 0o600, exist_ok=False)
        draft.write_bytes(content)
        if replaced is not None:
            inherit(draft, replaced)
        draft.replace(target)
    finally:
        draft.unlink(missing_ok=True)
