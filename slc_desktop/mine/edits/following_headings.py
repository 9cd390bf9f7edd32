"""Heading lengths follow the geometry, except where they are overridden."""

from slc_desktop.mine.edits.records import changed
from slc_desktop.mine.geometry.routes import Routes, following_heading
from slc_desktop.mine.inputs.project import Project
from slc_desktop.mine.inputs.rows import Heading, HeadingKey

_Lengths = dict[HeadingKey, float]


def follow_headings(old: Project, new: Project) -> Project:
    lengths = Routes(new).lengths()
    previous = {heading.key: heading for heading in old.development}
    keys = [heading.key for heading in new.development]
    headings = [
        _followed(heading, previous.get(key), lengths.get(key, 0.0))
        for key, heading in zip(keys, new.development, strict=True)
    ]
    relevelled = [level.id for level in old.levels] != [level.id for level in new.levels]
    unlisted = lengths.keys() - keys
    if unlisted or relevelled:
        old_lengths = Routes(old).lengths()
        wanted = [key for key in lengths if key in unlisted and key not in old_lengths]
        headings += _new_headings(new, wanted, lengths)
        if relevelled:
            shares = _overridden_shares(old, new, old_lengths, lengths)
            headings = [changed(h, **shares.get(h.key, {})) for h in headings]
    return changed(new, development=tuple(headings))


def settle_lengths(old: Project, new: Project) -> tuple[Project, list[HeadingKey]]:
    """For inputs that are replaced whole: no length is left to change at some later edit.

    A length that is not the geometry's becomes overridden, and is listed. Only one that followed
    the geometry in `old`, and is as it was there, follows a geometry that has changed.
    """
    lengths, old_lengths = Routes(new).lengths(), Routes(old).lengths()
    previous = {h.key: h.length for h in old.development if h.follows_geometry}
    headings, overridden = [], []
    for heading in new.development:
        key, length = heading.key, lengths.get(heading.key, 0.0)
        if heading.follows_geometry and abs(heading.length - length) > 1e-9:
            if heading.length == previous.get(key) == old_lengths.get(key):
                heading = _followed(heading, None, length)
            else:
                heading = changed(heading, follows_geometry=False)
                overridden.append(key)
        headings.append(heading)
    return changed(new, development=tuple(headings)), overridden


def _followed(heading: Heading, previous: Heading | None, length: float) -> Heading:
    if not heading.follows_geometry or heading.length == length:
        return heading
    if previous and previous.follows_geometry and previous.length != heading.length:
        return changed(heading, follows_geometry=False)
    # The metres already driven stay the same.
    done = min(1.0, heading.done * heading.length / length) if length else heading.done
    return changed(heading, length=length, done=done)


def _new_headings(project: Project, keys: list[HeadingKey], lengths: _Lengths) -> list[Heading]:
    """Each costs what the nearest of its kind does. A kind with none listed stays free."""
    order = {level.id: index for index, level in enumerate(project.levels)}
    headings = []
    for key in keys:
        nearest = min(
            (heading for heading in project.development if heading.kind == key.kind),
            key=lambda h: (abs(order.get(h.level, -1) - order[key.level]), h.area != key.area),
            default=None,
        )
        if nearest:
            headings.append(following_heading(key, lengths[key], nearest.cost_per_metre))
    return headings


def _overridden_shares(
    old: Project, new: Project, old_lengths: _Lengths, lengths: _Lengths
) -> dict[HeadingKey, dict[str, object]]:
    """A shaft or ramp is as long as before when a level along it comes or goes.

    The section of a removed level passes to the one below; a new level takes its share of the
    section that it cuts in two.
    """
    passing = {kind.id for kind in new.kinds if kind.shape in ("shaft", "ramp")}
    listed = {heading.key: heading for heading in old.development if heading.kind in passing}
    old_levels, new_levels = ([level.id for level in p.levels] for p in (old, new))
    shares: dict[HeadingKey, dict[str, object]] = {}
    for key in (key for key in listed if key.level in old_levels and key.level in new_levels):
        sources = _stretch(key, old_levels, new_levels)
        targets = _stretch(key, new_levels, old_levels)
        given = [listed[source] for source in sources if source in listed]
        before = sum(old_lengths.get(source, 0.0) for source in sources)
        after = sum(lengths.get(target, 0.0) for target in targets)
        same_depths = after > 0 and abs(before - after) < 0.05
        if len(sources + targets) > 2 and same_depths:
            done = sum(heading.done * heading.length for heading in given)
            follows = all(heading.follows_geometry for heading in given)
            scale = 1.0 if follows else sum(heading.length for heading in given) / after
            for target in targets:
                length = round(lengths.get(target, 0.0) * scale, 2)
                shares[target] = {
                    "length": length,
                    "follows_geometry": follows,
                    "done": min(1.0, max(done, 0.0) / length) if length else 0.0,
                }
                done -= length
    return shares


def _stretch(key: HeadingKey, levels: list[str], others: list[str]) -> list[HeadingKey]:
    """The section at `key`, after those straight above it whose levels `others` lacks."""
    first = last = levels.index(key.level)
    while first and levels[first - 1] not in others:
        first -= 1
    return [key._replace(level=level) for level in levels[first : last + 1]]
