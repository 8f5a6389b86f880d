"""The sign of acceleration. harlab's is Android's: a device that lies face up reads +1 g on z. iOS reads -1 g."""

import re
from collections.abc import Sequence

from harlab.datasets.formats.text import names
from harlab.datasets.formats.text.banner import stated
from harlab.datasets.study.columns import Sheet
from harlab.datasets.study.options import StudyOptions

_CORE_MOTION = re.compile(r"(?i)^(motion)?user.?acceleration|^accelerometer.?acceleration")
_SENSOR_LOGGER = {"time", "seconds_elapsed", "x", "y", "z"}


def sign_of(sheet: Sheet, together: Sequence[Sheet], options: StudyOptions) -> tuple[int, str]:
    """What a sheet's acceleration is multiplied by, and why. `together` were recorded with it."""
    banner = sheet.layout.banner
    if options.acc_sign:
        return options.acc_sign, "as given"
    if platform := stated(banner, "platform|os|operating system"):
        as_android = [value.lower() for value in stated(banner, "standardi[sz]ation")] == ["true"]
        if re.match(r"(?i)(i|ipad|watch)os\b", platform[0]) and not as_android:
            return -1, "its metadata says that it is from iOS"
        return 1, "by its metadata"
    if any(_CORE_MOTION.search(name) for name in sheet.layout.names):
        return -1, "its columns have the names of iOS's Core Motion"
    total = any("total" in names.words_of(other.file.path.stem) for other in together)  # which only Android has
    if {name.lower() for name in sheet.layout.names} == _SENSOR_LOGGER and not total:
        sheet.notes.append("without its Metadata.csv, the phone is not known. For an iPhone, set dataset.acc_sign=-1")
    if any(re.search(r"(?i)user.?acc", name) for name in sheet.layout.names):
        sheet.notes.append("its columns' names are like an iPhone's. If it is from one, set dataset.acc_sign=-1")
    return 1, "nothing says that it is from iOS"
