"""The baselines that reviewers ask for. They get `causal_net`'s sensors, augmentation and smoothing."""

from typing import Any

import numpy as np

from harlab.learners import rocket
from harlab.learners.neural.dilated import softmax
from harlab.methods.raw_windows.method import RawWindows
from harlab.recording import Array
from harlab.support.parameters import Batches, Fraction, Hertz, WindowSeconds

RIDGE_GAIN = 3.0  # a ridge classifier's scores lie near -1 and 1


class MiniRocket(RawWindows):
    """MiniRocket, through aeon: 9,996 features from fixed convolutions, and a ridge classifier.

    The paper changes to logistic regression above 10,000 examples. `max_windows` stays below that.
    """

    paper = "Dempster, Schmidt and Webb (2021)"

    def default_classifier(self) -> Any:
        from aeon.classification.convolution_based import MiniRocketClassifier

        return MiniRocketClassifier()

    def probabilities(self, windows: Array) -> Array:
        """aeon's are all 0 or 1 for a ridge classifier, which would tell a smoother nothing of a close call."""
        pipeline = getattr(self.model_, "pipeline_", None)
        if self.classifier is not None or pipeline is None:
            return super().probabilities(windows)
        scores = pipeline[1:].decision_function(rocket.features(pipeline[0], windows))
        return softmax(RIDGE_GAIN * (np.column_stack([-scores, scores]) if scores.ndim == 1 else scores))

    def extras(self) -> tuple[str, ...]:
        return ("aeon",) if self.classifier is None else super().extras()


class _PeerNetwork(RawWindows):
    """It is trained until it stops improving on held-out people. `batches` is only a limit."""

    batches: Batches = 6000
    check_every: Batches | None = 200
    rejoin: Fraction = 0.25


class CNN(_PeerNetwork):
    """A plain convolutional network: three blocks with pooling, and a dense layer."""

    paper = "none: the field's usual deep baseline"


class DeepConvLSTM(_PeerNetwork):
    """DeepConvLSTM: four convolutions of 64 filters, then two LSTM layers of 128 cells.

    Departures from the paper, so that it is trained like the methods beside it: the optimiser is not RMSProp, the
    channels are standardised and not scaled from 0 to 1, and the LSTM is PyTorch's, which has no peepholes.
    """

    paper = "Ordóñez and Roggen (2016)"

    input_hz: Hertz = 25.0
    window_s: WindowSeconds = 1.28

    def default_classifier(self) -> Any:
        from harlab.learners.neural import deep_conv_lstm

        return deep_conv_lstm.DeepConvLSTM


class TinyHAR(_PeerNetwork):
    """TinyHAR: small convolutions, attention across the channels, an LSTM, and attention over time.

    It follows the paper's description. The authors' code has a stride in every second convolution only, and no
    feed-forward layer after the attention. It is trained like the methods beside it.
    """

    paper = "Zhou et al. (2022)"

    def default_classifier(self) -> Any:
        from harlab.learners.neural import tinyhar

        return tinyhar.TinyHAR
