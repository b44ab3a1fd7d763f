"""LRFD strengths by pyaisc360, which follows the 2016 edition of AISC 360."""

from types import SimpleNamespace

import attrs
from pyaisc360 import Axis, Steel
from pyaisc360 import chapter_b as b
from pyaisc360 import chapter_e as e
from pyaisc360 import chapter_f as f
from pyaisc360 import chapter_g as g

E, PHI = 29000.0, 0.9


def strengths(shape, Fy, length, Cb):
    """Keyed by the force that each strength resists."""
    properties = SimpleNamespace(**attrs.asdict(shape), Ag=shape.A, Ht=shape.d, B=shape.bf)
    steel = Steel("steel", Fy, Fy + 15.0, "any")
    by_shape = {"I": _i_shape, "box": _box, "round": _round}
    return {k: PHI * v for k, v in by_shape[shape.shape](properties, steel, length, Cb).items()}


def _column_stress(s, steel, length):
    return min(e.flexural_buckling_stress_E3(length / min(s.rx, s.ry), E, steel.Fy))


def _compression(s, steel, length, elements):
    Fcr = _column_stress(s, steel, length)
    return Fcr * e.effective_area(s.A, elements, E, steel.Fy, Fcr)[0]


def _least(states):
    return min(state.nominal for state in states)


def _i_shape(s, steel, length, Cb):
    flange, web = s.flange_slenderness, s.web_slenderness
    elements = [
        e.SlenderElement("web", b.AxialElement.I_WEB, web * s.tw, s.tw),
        e.SlenderElement("flange", b.AxialElement.ROLLED_I_FLANGE, s.bf / 2, s.tf, 4, flange),
    ]
    kind, plastic, elastic = b.classify_flexural(
        b.FlexuralElement.ROLLED_I_FLANGE, flange, E, steel.Fy
    )
    limits = {"flange_class": kind, "lam": flange, "lam_pf": plastic, "lam_rf": elastic}
    beam = f.FlexuralMember(s, steel, Lb=length, Cb=Cb)
    compact = flange <= plastic
    major = f.f2_strength(beam) if compact else f.f3_strength(beam, h_over_tw=web, **limits)
    Vn, _, phi, _ = g.g2_1_strength(steel.Fy, s.d * s.tw, web, E, kv=5.34)
    return {
        "compression": _compression(s, steel, length, elements),
        "Mx": _least(major),
        "My": _least(f.f6_strength(f.FlexuralMember(s, steel, axis=Axis.MINOR), **limits)),
        "Vy": Vn * phi / PHI,
        "Vx": 2 * g.g6_strength(steel.Fy, s.bf, s.tf, E)[0],
    }


def _box(s, steel, length, Cb):
    t, short, long = s.tw, s.flange_slenderness, s.web_slenderness
    turned = SimpleNamespace(**vars(s) | {"Ix": s.Iy, "Ht": s.bf})

    def bending(properties, axis, flange, web):
        beam = f.FlexuralMember(properties, steel, f.ShapeType.RECTANGULAR_HSS, length, Cb, axis)
        flange_class, web_class = (
            b.classify_flexural(element, wall, E, steel.Fy)[0]
            for element, wall in [
                (b.FlexuralElement.RECTANGULAR_HSS_FLANGE, flange),
                (b.FlexuralElement.RECTANGULAR_HSS_WEB, web),
            ]
        )
        classes = {"flange_class": flange_class, "web_class": web_class}
        sizes = {"b_over_t": flange, "h_over_tw": web, "b": flange * t, "t": t}
        return _least(f.f7_strength(beam, **classes, **sizes))

    wall = b.AxialElement.RECTANGULAR_HSS_WALL
    walls = [e.SlenderElement("wall", wall, ratio * t, t, 2) for ratio in (short, long)]
    return {
        "compression": _compression(s, steel, length, walls),
        "Mx": bending(s, Axis.MAJOR, short, long),
        "My": bending(turned, Axis.MINOR, long, short),
        "Vy": g.g4_strength(steel.Fy, 2 * long * t * t, long, E)[0],
        "Vx": g.g4_strength(steel.Fy, 2 * short * t * t, short, E)[0],
    }


def _round(s, steel, length, Cb):
    D_t = s.web_slenderness
    kind = b.classify_flexural(b.FlexuralElement.ROUND_HSS, D_t, E, steel.Fy)[0]
    beam = f.FlexuralMember(s, steel, f.ShapeType.ROUND_HSS)
    Mn = _least(f.f8_strength(beam, D_over_t=D_t, wall_class=kind))
    Ae = min(s.A, e.round_hss_effective_area(s.A, D_t, 1.0, E, steel.Fy))
    very_long = 1e9
    Vn = g.g5_strength(s.A, g.g5_critical_stress(D_t, 1.0, very_long, E, steel.Fy)[0])
    Pn = Ae * _column_stress(s, steel, length)
    return {"compression": Pn, "Mx": Mn, "My": Mn, "Vy": Vn, "Vx": Vn}
