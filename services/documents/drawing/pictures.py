"""The two drawings of a lift: one to measure from, and one to take in at a glance."""

from domain.design.result import Design
from domain.elements.order import OrderLine
from domain.handling import Stage
from services.documents.drawing.canvas import FAINT, Canvas
from services.documents.drawing.plan import draw_plan, draw_scale_bar
from services.documents.drawing.scene import Scene, lift_scene
from services.documents.drawing.views import View, extent, from_corner, from_end, from_side

_GAP = 90


def scale_drawing(line: OrderLine, design: Design, stage: Stage) -> str:
    """The side and end views over the dimensioned face, at one scale. With no design, the face alone."""
    canvas = Canvas(text_size=14)
    if (scene := lift_scene(line, design, stage)) is None:
        scale = min(640 / line.length_mm, 220 / line.width_mm)
        draw_plan(canvas, line, design, scale)
        draw_scale_bar(canvas, scale)
        return canvas.svg(f"{line.mark}: the piece's outline, with no anchors")

    left, bottom, right, top = extent(map(from_side, scene.extremes))
    near, _, far, _ = extent(map(from_end, scene.extremes))
    scale = min(620 / (right - left + far - near), 440 / (top - bottom + line.width_mm))
    draw_plan(canvas, line, design, scale)
    ground = scale * (line.width_mm - bottom) + 55
    side = View(canvas, scene, from_side, scale, (0, ground))
    end = View(canvas, scene, from_end, scale, (scale * (right - near) + _GAP, ground))
    side.draw()
    end.draw()
    foot, head = scene.slings[-1]
    leans_across = abs(head[1] - foot[1]) > abs(head[0] - foot[0]) + 1
    (end if leans_across else side).label_angle(design.stages[stage].sling_angle_deg)
    under = ground + scale * bottom - 16
    canvas.text((scale * line.length_mm / 2, under), "side", FAINT)
    canvas.text((end.origin[0] + scale * (near + far) / 2, under), f"end, {line.thickness_mm:g} thick", FAINT)
    draw_scale_bar(canvas, scale)
    return canvas.svg(_title(scene, design, stage))


def rigging_picture(line: OrderLine, design: Design, stage: Stage) -> str | None:
    """Large and without dimensions, for the crane operator. None unless the design has this stage."""
    if (scene := lift_scene(line, design, stage)) is None:
        return None
    canvas = Canvas(text_size=24)
    left, bottom, right, top = extent(map(from_corner, scene.extremes))
    view = View(canvas, scene, from_corner, min(400 / (right - left), 300 / (top - bottom)))
    view.draw()
    view.label_angle(design.stages[stage].sling_angle_deg)
    left, bottom, right, _ = canvas.bounds
    for row, words in enumerate(_rigging_words(scene, design, stage), 1):
        canvas.text(((left + right) / 2, bottom - 1.2 * row * canvas.text_size), words)
    return canvas.svg(_title(scene, design, stage))


def _rigging_words(scene: Scene, design: Design, stage: Stage) -> list[str]:
    words = [f"{len(scene.slings)} slings" if len(scene.slings) > 1 else "1 sling"]
    if scene.pitch_deg:
        words.append("pitch upright, foot on the ground")
    if design.anchor and design.anchor.cross_spreader and scene.beams:
        words[0] += ", equalising cross spreader"
    elif scene.beams:
        words[0] += ", equalising spreader" if design.rigging == "equalised" else " from a spreader"
    if scene.on_table:
        words.append(
            "from the tilting table"
            if design.stages[stage].tilting_table
            else "tilt up, lower edge on the mould"
        )
    if scene.turning_slings:
        words.append(f"{len(scene.turning_slings)} more at the end, to turn it")
    return words


def _title(scene: Scene, design: Design, stage: Stage) -> str:
    angle = f"at most {design.stages[stage].sling_angle_deg:g}° from the vertical"
    return f"{scene.line.mark}, {stage}: {', '.join(_rigging_words(scene, design, stage))}, {angle}"
