"""Sections 3.4 and 5: from the parts' guesses to one global activity and the local ones."""

from collections import defaultdict
from collections.abc import Iterable, Mapping

from harlab.methods.combined_activity.parts import Guess

Rules = Mapping[str, Mapping[str, str]]  # an activity, and what each of several parts must recognise for it


def count_votes(ballots: Iterable[Guess]) -> dict[str, float]:
    """Each part votes for one activity, with its recall of that activity as the weight."""
    votes: dict[str, float] = defaultdict(float)
    for label, weight in ballots:
        votes[label] += weight
    return dict(votes)


def elect(ballots: Iterable[Guess]) -> Guess | None:
    """The winner with its share of the votes, or None if no part votes."""
    votes = count_votes(ballots)
    winner = max(sorted(votes), key=votes.__getitem__, default=None)
    return None if winner is None else Guess(winner, votes[winner] / (sum(votes.values()) or 1))


def integrate_local(guesses: Mapping[str, Guess], rules: Rules, simultaneous: bool) -> list[Guess]:
    """The local activities of some parts, by position.

    An activity with a rule is output when all of its parts agree, in place of their own guesses, and
    never otherwise. Of what is left, all is output, or only the most confident.
    """
    left, found = dict(guesses), []
    for activity, needs in rules.items():
        if all(position in left and left[position].label == label for position, label in needs.items()):
            found.append(Guess(activity, min(left.pop(position).confidence for position in needs)))
    found += [guess for guess in left.values() if guess.label not in rules]
    best = {guess.label: guess for guess in sorted(found, key=lambda guess: guess.confidence)}
    ranked = sorted(best.values(), key=lambda guess: -guess.confidence)
    return ranked if simultaneous else ranked[:1]
