"""Giving a new file the permissions of the one that it replaces."""

import ctypes
import os
import shutil
import sys
from contextlib import suppress
from pathlib import Path

_DACL_SECURITY_INFORMATION = 4


def copy_permissions(source: Path, target: Path) -> None:
    """As far as the drive and the user's rights allow: a save never fails for their sake."""
    if sys.platform == "win32":
        # ReplaceFile would keep the access list too, but leaves no file if it is interrupted.
        security, size = ctypes.windll.advapi32, ctypes.c_ulong()
        wanted = (str(source), _DACL_SECURITY_INFORMATION)
        security.GetFileSecurityW(*wanted, None, 0, ctypes.byref(size))
        access = ctypes.create_string_buffer(size.value)
        if size.value and security.GetFileSecurityW(*wanted, access, size, ctypes.byref(size)):
            security.SetFileSecurityW(str(target), _DACL_SECURITY_INFORMATION, access)
        return
    with suppress(OSError):
        status = source.stat()
        # The group first: anyone may pass a file to their own group, but not to another owner.
        os.chown(target, -1, status.st_gid)
        os.chown(target, status.st_uid, -1)
    with suppress(OSError):
        shutil.copymode(source, target)
    if sys.platform == "linux":
        with suppress(OSError):
            name = "system.posix_acl_access"
            os.setxattr(target, name, os.getxattr(source, name))
