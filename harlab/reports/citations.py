"""The papers and data sets that a study should cite for its runs."""

from collections import defaultdict
from collections.abc import Iterator, Sequence

from harlab import __version__
from harlab.datasets.public import catalogue
from harlab.datasets.public.card import Blend
from harlab.model import load_model
from harlab.runner.config.development_data import built_in_class
from harlab.runner.store import Run

HARLAB = (
    "The harlab developers: harlab: Reproducible experiments in activity recognition from wearable sensors. "
    f"Version {__version__}."
)
# By what a method's `paper` calls them.
PAPERS = {
    "Álvarez de la Concepción et al. (2013)": (
        "Álvarez de la Concepción, Soria Morillo, González Abril and Ortega Ramírez (2013): Activity Recognition "
        "System Using Non-intrusive Devices through a Complementary Technique Based on Discrete Methods."
    ),
    "Dempster, Schmidt and Webb (2021)": (
        "Dempster, Schmidt and Webb (2021): MiniRocket: A Very Fast (Almost) Deterministic Transform for Time Series "
        "Classification. doi:10.1145/3447548.3467231"
    ),
    "Murao and Terada (2013)": (
        "Murao and Terada (2013): Labeling Method for Acceleration Data using an Execution Sequence of Activities. "
        "doi:10.1145/2494091.2495982"
    ),
    "Murao and Terada (2016)": "Murao and Terada (2016): A Combined-activity Recognition Method with Accelerometers.",
    "Ordóñez and Roggen (2016)": (
        "Ordóñez and Roggen (2016): Deep Convolutional and LSTM Recurrent Neural Networks for Multimodal Wearable "
        "Activity Recognition. doi:10.3390/s16010115"
    ),
    "Yoshizawa, Takasaki and Ohmura (2013)": (
        "Yoshizawa, Takasaki and Ohmura (2013): Parameter Exploration for Response Time Reduction in "
        "Accelerometer-based Activity Recognition. doi:10.1145/2494091.2495986"
    ),
    "Zaman, Yli-Piipari and Hnat (2014)": (
        "Zaman, Yli-Piipari and Hnat (2014): Kinematic-based Sedentary and Light-Intensity Activity Detection for "
        "Wearable Medical Applications. doi:10.1145/2676431.2676433"
    ),
    "Zhou et al. (2022)": (
        "Zhou, Zhao, Huang, Hefenbrock, Riedel and Beigl (2022): TinyHAR: A Lightweight Deep Learning Model Designed "
        "for Human Activity Recognition. doi:10.1145/3544794.3558467"
    ),
}


def citations(runs: Sequence[Run]) -> dict[str, list[str]]:
    """Each work, with what of these runs it stands for. Data that a model was trained on counts too."""
    found: dict[str, dict[str, None]] = defaultdict(dict, {HARLAB: {"harlab": None}})
    methods = dict.fromkeys((run.params["method"], run.params.get("method._target_"), run.ancestors) for run in runs)
    for method, target, ancestors in methods:
        for kind in filter(None, map(built_in_class, (str(target), *ancestors))):
            if paper := PAPERS.get(kind.paper.removeprefix("baseline in ")):
                found[paper][method] = None
    for name in dict.fromkeys(_data_sets(runs)):
        if card := catalogue.downloads().get(name):
            found[f"{card.citation}. Terms: {card.terms}."][name] = None
    return {work: list(uses) for work, uses in found.items()}


def _data_sets(runs: Sequence[Run]) -> Iterator[str]:
    """Those that were tested on, trained on or blended from."""
    blends = {card.name: card.parts for card in catalogue.cards() if isinstance(card, Blend)}
    for run in {
        (run.dataset_name, run.public_sets, str(run.params.get("protocol.train_on"))): run for run in runs
    }.values():
        others = run.params.get("protocol.train_on") or []
        for name in (*sorted(run.data_sets), *(others if isinstance(others, list) else [others])):
            yield from blends.get(name, [name])
    if any(run.params.get(key) == "pretrained" for run in runs for key in ("method.model", "method.start_model")):
        yield from load_model("pretrained").config["names"]["dataset"].split("+")
