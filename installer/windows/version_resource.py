"""What Explorer and Task Manager show about a program."""

from PyInstaller.utils.win32 import versioninfo

from installer.windows.packages import FILE_VERSION
from slc_desktop import __version__

_US_ENGLISH, _UNICODE = 0x0409, 0x04B0


def version_resource(program: str) -> versioninfo.VSVersionInfo:
    strings = {
        "FileDescription": "SLC Desktop",
        "FileVersion": __version__,
        "OriginalFilename": f"{program}.exe",
        "ProductName": "SLC Desktop",
        "ProductVersion": __version__,
    }
    table = versioninfo.StringTable(
        f"{_US_ENGLISH:04X}{_UNICODE:04X}",
        [versioninfo.StringStruct(*pair) for pair in strings.items()],
    )
    translation = versioninfo.VarStruct("Translation", [_US_ENGLISH, _UNICODE])
    return versioninfo.VSVersionInfo(
        ffi=versioninfo.FixedFileInfo(filevers=FILE_VERSION, prodvers=FILE_VERSION),
        kids=[versioninfo.StringFileInfo([table]), versioninfo.VarFileInfo([translation])],
    )
