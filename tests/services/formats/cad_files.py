"""One made-up wall, written as PXML and as Unitechnik."""

OUTLINE = [(0, 0), (4000, 0), (4000, 2600), (3280, 2600), (3260, 2480), (3140, 2480), (3120, 2600)]
OUTLINE += [(880, 2600), (860, 2480), (740, 2480), (720, 2600), (0, 2600)]
"""4000 × 2600, with two loop pockets of 0.0168 m² each."""
WINDOW = [(1500, 1000), (2500, 1000), (2000, 1800)]
"""A triangle of 0.4 m²."""
WALL = {"mark": "Стена-1", "kind": "09", "concrete": "C32/40", "kg": 4900, "outline": OUTLINE}
WALL |= {"cutouts": [WINDOW], "loops": [(800, 2600), (3200, 2600)], "order": "PO-9"}


def pxml(extra="", **changes):
    wall = WALL | changes

    def shape(points, more=""):
        # Exporters leave out a figure that is 0.
        fields = ((f"<X>{x}</X>" if x else "") + (f"<Y>{y}</Y>" if y else "") for x, y in points)
        return f"<Shape>{more}{''.join(f'<SVertex>{one}</SVertex>' for one in fields)}</Shape>"

    holes = "".join(shape(points, "<Cutout>true</Cutout>") for points in wall["cutouts"])
    loops = "".join(
        f'<Outline Type="mountpart"><X>{x - 50}</X><Y>{y - 50}</Y><Name>Петля 12</Name>'
        f"{shape([(0, 0), (100, 100)])}</Outline>"
        for x, y in wall["loops"]
    )
    return f"""<?xml version="1.0" encoding="utf-8"?>
<PXML_Document xmlns="http://progress-m.com/ProgressXML/Version1"><Order><OrderNo>{wall["order"]}</OrderNo>
<Product><ElementNo>{wall["mark"]}</ElementNo><ProductType>{wall["kind"]}</ProductType>
<PieceCount>1</PieceCount><TotalThickness>200</TotalThickness>
<Slab><SlabWeight>{wall["kg"]}</SlabWeight><ProductionThickness>385</ProductionThickness>
<MaxLength>4000</MaxLength><MaxWidth>2600</MaxWidth>
<Outline Type="lot"><Height>200</Height><ConcreteQuality>{wall["concrete"]}</ConcreteQuality>
<UnitWeight>2.5</UnitWeight>{shape(wall["outline"])}{holes}</Outline>{loops}{extra}
<Steel><Bar><X>not read</X></Bar></Steel></Slab></Product></Order></PXML_Document>""".encode()


def unitechnik(**changes):
    wall = WALL | changes

    def ring(points):
        closed = [f"{x:+06} {y:+06}" for x, y in [*points, points[0]]]
        runs = [closed[at : at + 5] for at in range(0, len(closed) - 1, 4)]
        return [f"01 00 {len(runs):02}", *(f"P {len(r)} {r[0]} {' 0009 '.join(r[1:])} 0009" for r in runs)]

    def block(name, *data):
        return [name, "600", *data, "END"]

    loops = [
        line
        for x, y in wall["loops"]
        for line in (
            *("001 000 000            Петля 12", "", ""),
            f"00.000 080 {x - 50:+06} {y - 50:+06} +00005 0000 000 00100 00100 01",
            f"S {x - 50:+06} {y - 50:+06} {x + 50:+06} {y + 50:+06} 0000",
        )
    ]
    lines = [
        *block("HEADER__", f"{wall['order']:41}{wall['kind']}", ""),
        *block(
            "SLABDATE",
            f"{wall['mark']:15} 0 00",
            f"{'10.400 000 00':23}0.000 {wall['kg']:07.1f} 0200 0385",
            "01",
            f"01 00 200 {wall['concrete']:20} 2.500 01960.0",
            "04000 02600 +0000",
        ),
        *block("CONTOUR_", "01", *ring(wall["outline"])),
        *block("CUTOUT__", f"{len(wall['cutouts']):02}", *(one for c in wall["cutouts"] for one in ring(c))),
        *block("MOUNPART", f"{len(wall['loops']):03}", *loops),
        *block("RODSTOCK", "000"),
        *("END SLABDATE", "END HEADER__", ""),
    ]
    return "\r\n".join(lines).encode("cp1251")
