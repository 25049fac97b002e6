"""The short answer is chosen by grade and topic, and the details lose nothing."""

import json
import pickle

from oilreturn import Note
from oilreturn.files.units import Display
from oilreturn.findings import Grade, Topic, details, finding, is_alarming, short_answer

FOUND = [
    finding(Grade.CAUTION, Topic.PRACTICE, "fast", "Fast."),
    finding(Grade.PASS, Topic.DECISION, "returns", "Returns.")._replace(scope="line 'a'"),
    finding(Grade.CONDITION, Topic.SUMP, "cold", "At {T:temperature}.", T=273.15),
    finding(Grade.INFO, Topic.PROGRAM, "cycle", "{a:time|up} in {b:time|down}.", a=200.5, b=700),
    finding(Grade.FAIL, Topic.DECISION, "falls", "Falls.")._replace(scope="line 'b'"),
    finding(Grade.INFO, Topic.SUMP, "later", "After {t:time|down}.", t=9100),
]


def test_the_gravest_decision_heads_the_answer_and_one_caveat_ends_it():
    assert short_answer(FOUND, Display("ip")) == [
        ("FAIL", "Line 'b': Falls. Line 'a': Returns."),
        ("Program", "201 s in 11 min."),
        ("Caution", "At 32 °F."),
    ]
    assert is_alarming(FOUND) and not is_alarming(FOUND[:4])


def test_the_details_have_every_other_finding_by_topic():
    assert details(FOUND, Display()) == [("Cautions", "Fast."), ("Sump", "At 0 °C. After 2.5 h.")]


def test_a_code_stays_with_its_note():
    note = FOUND[2].note.about("riser").at_index("1")
    from_json = Note.from_dict(json.loads(json.dumps(note.to_dict())))
    assert note.code == from_json.code == pickle.loads(pickle.dumps(note)).code == "cold"
    assert Note("other", "Error {code}.", code=7) == "Error 7."
