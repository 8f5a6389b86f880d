"""A plug-in method that can be made to wait, or to kill its process."""

import os
import signal
import sys
import time
from pathlib import Path

from harlab.methods.sliding_window import SlidingWindow


class Hazard(SlidingWindow):
    number: int = 0
    waits: int = -1  # this number waits for as long as the file "hold" exists
    dies: int = -1
    folder: str = "."

    def learn(self, recordings):
        print("noise on standard output")
        folder = Path(self.folder)
        with (folder / "computed").open("a") as log:
            log.write(f"{self.number} {os.getpid()} {'mlflow' in sys.modules}\n")
        if self.number == self.dies:
            os.kill(os.getpid(), signal.SIGKILL)
        while self.number >= self.waits >= 0 and (folder / "hold").exists():
            (folder / f"waiting-{os.getpid()}").touch()
            time.sleep(0.05)
        super().learn(recordings)
