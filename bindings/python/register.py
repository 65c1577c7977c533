"""Run as the package is installed: tells this Python where it lies, if it searches that prefix.

Under /usr/local and ~/.local, Python looks only in a folder named for its own version.
usage: register.py PREFIX PACKAGE_DIR
"""

import os
import site
import sys
from pathlib import Path

prefix = Path(sys.argv[1]).absolute()
packages = prefix / sys.argv[2]
searched = [Path(folder) for folder in (*site.getsitepackages(), site.getusersitepackages())]
ours = [folder for folder in searched if folder.is_relative_to(prefix / "lib")]
if ours and packages not in searched:
    folder = Path(os.environ.get("DESTDIR", "") + str(ours[0]))
    folder.mkdir(parents=True, exist_ok=True)
    (folder / "hfvoice.pth").write_text(os.path.relpath(packages, ours[0]) + "\n")
    print(f"-- Installing: {folder / 'hfvoice.pth'}")
