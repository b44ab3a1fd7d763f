"""AISC 360 against an independent implementation, above all for tubes."""

import random

import attrs
import pytest
from member_checks import CODES, as_record, demand, named, section

from frametune.catalogs import load_catalog

FIELDS = {"compression": "axial", "Mx": "major", "My": "minor", "Vy": "shear", "Vx": "shear"}
CB = 1.14
# pyaisc360 works out c2 of E7 where we read Table E7.1, and has the 2016 form of the lines in F7.
TOLERANCE = 0.002

# LRFD strengths computed with pyaisc360 0.1.1: shape, Fy, length, force, strength, clause.
RECORDED = [
    ("HSS10X4X3/16", 50, 34, "Mx", 657, "F7.1"),
    ("HSS14X8X1/4", 50, 270, "Mx", 1839.7, "F7.2"),
    ("HSS14X4X3/16", 50, 442, "Mx", 1074.9, "F7.3"),
    ("HSS7X5X1/4", 50, 1818, "Mx", 543.04, "F7.4"),
    ("HSS4-1/2X4-1/2X1/4", 50, 432, "My", 272.7, "F7.1"),
    ("HSS14X8X3/16", 50, 272, "My", 636.83, "F7.2"),
    ("HSS10X3X1/4", 50, 26, "Vx", 28.964, "G4"),
    ("HSS10X3X1/4", 50, 26, "Vy", 116.97, "G4"),
    ("HSS5X4X5/16", 50, 123, "compression", 132.1, "E3-2"),
    ("HSS10X3X1/4", 50, 320, "compression", 20.603, "E3-3"),
    ("HSS12X6X1/4", 50, 203, "compression", 214.48, "E7-1"),
    ("HSS4.000X0.313", 50, 330, "Mx", 180.45, "F8-1"),
    ("HSS12.750X0.250", 50, 354, "Mx", 1551.6, "F8-2"),
    ("HSS6.000X0.250", 50, 41, "Vy", 56.97, "G5"),
    ("Pipe5STD", 50, 38, "compression", 175.14, "E3-2"),
    ("Pipe5STD", 50, 470, "compression", 14.495, "E3-3"),
    ("HSS20.000X0.250", 50, 140, "compression", 581.16, "E7-1"),
]


def strength(member, length, force, code="aisc360-lrfd"):
    loaded = demand(Lcx=length, Lcy=length, Lcz=length, Lb=length, Cb=CB, **{force: 1.0})
    return getattr(CODES[code].check(member, loaded), FIELDS[force])


@pytest.fixture
def peer():
    pytest.importorskip("pyaisc360")
    import pyaisc360_peer

    return pyaisc360_peer


@pytest.mark.parametrize(("name", "Fy", "length", "force", "value", "clause"), RECORDED)
def test_recorded_tube_strengths(name, Fy, length, force, value, clause):
    lrfd = strength(section(name, Fy=Fy), length, force)
    asd = strength(section(name, Fy=Fy), length, force, "aisc360-asd")
    assert lrfd.value == pytest.approx(value, rel=TOLERANCE)
    assert asd.value == pytest.approx(value / 0.9 / 1.67, rel=TOLERANCE)
    assert lrfd.clause.split()[0] == clause


@pytest.mark.parametrize("Fy", [36.0, 50.0, 70.0])
def test_every_shipped_shape(peer, Fy):
    generator = random.Random(Fy)
    for shape in load_catalog("aisc-v16").sections:
        member = as_record(shape, Fy=Fy)
        assert CODES["aisc360-lrfd"].refusal(member) == ""
        length = shape.ry * generator.choice([20, 80, 250, 900])
        for force, value in peer.strengths(shape, Fy, length, CB).items():
            ours = strength(member, length, force).value
            assert abs(ours / value - 1) < TOLERANCE, (shape.name, length, force)


@pytest.mark.parametrize(
    ("name", "changes"),
    [
        ("W14X90", {"flange_slenderness": 31.0, "tf": 14.5 / 62}),
        ("W14X90", {"flange_slenderness": 40.0, "tf": 14.5 / 80}),
        ("HSS20.000X0.250", {"flange_slenderness": 230.0, "web_slenderness": 230.0}),
    ],
)
def test_walls_thinner_than_any_shipped(peer, name, changes):
    shape = attrs.evolve(named(name, "aisc-v16"), **changes)
    theirs = peer.strengths(shape, 50.0, 60.0, CB)
    if shape.shape == "I":
        theirs["My"] *= 0.70 / 0.69  # F6-4 changed in 2022
    ours = {force: strength(as_record(shape), 60.0, force).value for force in theirs}
    assert ours == pytest.approx(theirs, rel=0.003)
