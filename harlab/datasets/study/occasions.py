"""Names of people, and names of occasions. Taken for people, visits would put one person on both sides of a split."""

import re

from harlab.datasets.formats.text.names import kind_in, words_of
from harlab.vocabulary import is_known_activity, position_in

_WORD = r"(?<![^\W\d_])(?:{})(?![^\W\d_])"  # not a part of a longer word
_PERSON = "subject|subj|sub|person|participant|user|patient|volunteer|proband|pid|vp|pp|pt|p|u"
_COUNTED = "visit|day|session|sess?|trial|week|wk|month|night|rep|repetition|take|block|round|wave|phase|part|attempt"
_COUNTED += "|time[ _-]?point|tp|exp|experiment|recording|rec|measurement|besuch|tag|sitzung|versuch|messung|termin"
_ORDINAL = r"first|second|third|fourth|last|\d+(?:st|nd|rd|th)"
_COUNT = r"[ _.#-]*\d+[a-z]?|[ _-]+(?:[a-h]|[iv]{1,3}|one|two|three|four|five)"
_NAMED = r"baseline|follow[ _-]?up\d*|pre(?:[ _-]?test)?|post(?:[ _-]?test)?|(?:re)?test\d*|train"
_NAMED += "|morning|afternoon|evening|am|pm|(?:mon|tues|wednes|thurs|fri|satur|sun)day"
_NAMED += r"|(?<!\d)\d+[ _-]?(?:days?|weeks?|wks?|months?|mo|years?|yrs?)(?![ _-]?\d)"
_DATE = r"(?<!\d)(?:\d{4}[-_.]\d\d[-_.]\d\d|\d\d[-_.]\d\d[-_.]\d{4}|20\d\d[01]\d[0-3]\d)"
_DATE += r"(?:[T_ -]\d\d[-_.:]?\d\d(?:[-_.:]?\d\d)?)?(?!\d)"
_OCCASION = re.compile(
    "|".join([_DATE, _WORD.format(rf"(?:(?:{_ORDINAL})[ _-]*)?(?:{_COUNTED})s?(?:{_COUNT})?"), _WORD.format(_NAMED)]),
    re.IGNORECASE,
)
_NEUTRAL = re.compile(r"(?i)raw|data|csv|exports?|left|right|[\d.]+ ?hz")
_PERHAPS_OCCASION = re.compile(r"(?i)(?:[vdtrwmy]|run)[ _-]?\d+")  # v1 is a visit, or a volunteer


def person_in(name: str, sure: bool = False) -> str | None:
    """The part of a name that is a person's code, such as P01. "s1" may be a session, so it is not `sure`."""
    found = re.search(rf"(?i)(?<![a-z])(?:{_PERSON})[ _-]?\d+", name)
    found = found or (None if sure else re.search(r"(?i)(?<![a-z])(?:s|id)[ _-]?\d+", name))
    return found.group() if found else None


def is_code(name: str) -> bool:
    """Whether a name looks like a participant's number, such as HC01 or 1001, without saying so."""
    return bool(re.fullmatch(r"(?i)[a-z]{1,3}[ _-]?\d{2,}|[1-9]\d{2,4}", name)) and not may_be_an_occasion(name)


def without_occasions(name: str) -> str:
    """ "anna_day2" gives "anna", and "visit 1" nothing."""
    spaced = re.sub(r"(?<=[a-z])(?=[A-Z])", "\0", name)  # annaDay2
    rest = _OCCASION.sub("", spaced).replace("\0", "")
    return name.strip() if rest == name else re.sub(r"([ _.-])[ _.-]+", r"\1", rest).strip(" _.-")


def is_occasion(name: str) -> bool:
    """Whether a name says when something was recorded, and nothing else."""
    return not without_occasions(name)


def may_be_a_person(name: str) -> bool:
    """Whether a name is none of the words that are known to mean something else."""
    rest = without_occasions(name)
    return bool(rest) and not _NEUTRAL.fullmatch(rest) and not all(map(_is_known, words_of(rest) or [""]))


def may_be_an_occasion(name: str) -> bool:
    """Whether a name could be a visit's as well as a person's."""
    return bool(_PERHAPS_OCCASION.fullmatch(name))


def as_person(name: str) -> str:
    """The person in a name that may also hold an occasion, an activity or a sensor: "P01_walk_day2" gives "P01"."""
    rest = without_occasions(name) or name.strip()
    if code := person_in(rest):
        others = words_of(_PERHAPS_OCCASION.sub("", re.sub(r"(?i)(?<![a-z])s\d+", "", rest.replace(code, " ", 1))))
        return code if all(map(_is_known, others)) else rest
    return rest


def _is_known(word: str) -> bool:
    return bool(kind_in([word]) or position_in([word]) or (len(word) > 2 and is_known_activity(word)))
