"""A design code in one file: elastic stresses, with Perry-Robertson buckling.

It shows the interface, and is no specification to design to. Units are kips and inches.
"""

import math

from frametune import DesignCode, Strength, Verdict, formula

SAFETY = 1.67


@formula
def buckling_stress(section, slenderness):
    euler = math.pi**2 * section.E / max(slenderness, 1e-3) ** 2
    mean = (section.Fy + (1 + 0.003 * slenderness) * euler) / 2
    return section.Fy * euler / (mean + math.sqrt(mean**2 - section.Fy * euler))


@formula
def check(section, demand):
    allowable = section.Fy / SAFETY
    slenderness = max(demand.Lcx / section.rx, demand.Lcy / section.ry)
    compression = section.A * buckling_stress(section, slenderness) / SAFETY
    # The compression flange buckles sideways as a strut.
    major = section.Sx * buckling_stress(section, demand.Lb / section.rts) / SAFETY
    tension, minor = section.A * allowable, section.Sy * allowable
    web = 0.6 * allowable * section.d * section.tw
    flanges = 0.6 * allowable * 2 * section.bf * section.tf
    axial, strength = demand.compression / compression, Strength(compression, "buckling")
    if demand.tension / tension > axial:
        axial, strength = demand.tension / tension, Strength(tension, "yield")
    return Verdict(
        ratio=axial + demand.Mx / major + demand.My / minor,
        clause="linear interaction",
        shear_ratio=max(demand.Vy / web, demand.Vx / flanges),
        axial=strength,
        major=Strength(major, "flange as a strut"),
        minor=Strength(minor, "yield"),
        shear=Strength(web, "yield"),
    )


ELASTIC = DesignCode(
    title="Elastic example",
    check=check,
    not_checked=("Local buckling", "Torsional buckling", "Tension rupture"),
)
