"""What QGIS runs at its start: installs the zip as a user does, then tries each scenario."""

import faulthandler
import gc
import importlib
import json
import os
import sys
import traceback
from pathlib import Path

from qgis.core import QgsSettings
from qgis.PyQt.QtCore import QTimer


def main():
    brief = json.loads(os.environ["BRIEF"])
    sys.path.insert(0, brief["home"])
    outcomes, uncaught = {}, []
    faulthandler.enable(os.open(Path(brief["folder"], "crash.txt"), os.O_CREAT | os.O_WRONLY))
    # Otherwise an error in a slot opens a dialog, and waits.
    sys.excepthook = lambda *error: uncaught.extend(traceback.format_exception(*error))
    try:
        import acts
        import pyplugin_installer

        if not brief["is_restart"]:
            pyplugin_installer.instance().installFromZipFile(brief["archive"])
        acts.arrange_window()
        for name in brief["scenarios"]:
            module, function = name.split(".")
            try:
                acts.start_afresh()
                gc.collect()  # so that a fault of ownership shows at once, and every time
                getattr(importlib.import_module(module), function)()
            except Exception:
                uncaught.append(traceback.format_exc())
            outcomes[name] = "".join(uncaught)
            uncaught.clear()
            Path(brief["folder"], "outcomes.json").write_text(json.dumps(outcomes), "utf-8")
    except Exception:
        traceback.print_exc(file=sys.__stderr__)
    finally:
        QgsSettings().sync()
        os._exit(0)  # without asking to save the project


QTimer.singleShot(0, main)
