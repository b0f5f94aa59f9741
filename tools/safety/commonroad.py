"""Writes the few parts of a CommonRoad file that the families need, with steps of 0.1 s."""

from collections.abc import Sequence

from .geometry import Point


def _points(points: Sequence[Point]) -> str:
    return "".join(f"<point><x>{x:.4f}</x><y>{y:.4f}</y></point>" for x, y in points)


def _state(position: Point, yaw: float, step: int, speed: float) -> str:
    values = {"orientation": f"{yaw:.5f}", "time": str(step), "velocity": f"{speed:.4f}"}
    exact = "".join(f"<{name}><exact>{value}</exact></{name}>" for name, value in values.items())
    return f"<position>{_points([position])}</position>{exact}"


def lanelet(number: int, left: Sequence[Point], right: Sequence[Point], successor: int = 0) -> str:
    link = f'<successor ref="{successor}"/>' if successor else ""
    bounds = f"<leftBound>{_points(left)}</leftBound><rightBound>{_points(right)}</rightBound>"
    return f'<lanelet id="{number}">{bounds}{link}<laneletType>urban</laneletType></lanelet>'


def car(number: int, start: Point, end: Point, yaw: float, speed: float, steps: range) -> str:
    """It exists from the first step to the last."""
    return (
        f'<dynamicObstacle id="{number}"><type>car</type>'
        "<shape><rectangle><length>4.5</length><width>1.8</width></rectangle></shape>"
        f"<initialState>{_state(start, yaw, steps[0], speed)}</initialState>"
        f"<trajectory><state>{_state(end, yaw, steps[-1], speed)}</state></trajectory>"
        "</dynamicObstacle>"
    )


def scenario(parts: Sequence[str], start: Point, speed: float, goal: Point, last_step: int) -> str:
    center = f"<center><x>{goal[0]}</x><y>{goal[1]}</y></center>"
    lines = [
        '<commonRoad commonRoadVersion="2020a" benchmarkID="ZAM_Family-1_1_T-1" timeStepSize="0.1">',
        *parts,
        f'<planningProblem id="9000"><initialState>{_state(start, 0, 0, speed)}</initialState>',
        f"<goalState><position><circle><radius>2</radius>{center}</circle></position>",
        f"<time><intervalStart>0</intervalStart><intervalEnd>{last_step}</intervalEnd></time>",
        "</goalState></planningProblem></commonRoad>",
    ]
    return "\n".join(lines) + "\n"
