"""Switching between the access schemes that come with the product."""

from slc_desktop.mine.edits.records import changed
from slc_desktop.mine.edits.references import redirect, redirect_limits
from slc_desktop.mine.geometry.routes import access_links
from slc_desktop.mine.inputs.access import DECLINE_KINDS, DECLINE_LINKS, SHAFT_KINDS, Scheme
from slc_desktop.mine.inputs.project import Project
from slc_desktop.mine.placeholders import with_development_marked
from slc_desktop.mine.templates.starting import (
    development_limits,
    diluted_tonnes,
    taylor_rate,
    with_headings,
)


def set_scheme(project: Project, scheme: Scheme) -> Project:
    """A kind that both schemes have keeps its headings and its limit. New ones get defaults."""
    kinds = DECLINE_KINDS if scheme == "decline" else SHAFT_KINDS
    if project.kinds == kinds:
        return project
    shared = {(k.id, k.scope) for k in kinds}.intersection((k.id, k.scope) for k in project.kinds)
    gone = [kind.id for kind in project.kinds if (kind.id, kind.scope) not in shared]
    new = changed(
        redirect(project, "development_kinds", dict.fromkeys(gone)),
        development_kinds=DECLINE_KINDS if scheme == "decline" else (),
        development_links=DECLINE_LINKS if scheme == "decline" else (),
    )
    kept = {heading.kind for heading in new.development}
    added = tuple(h for h in with_headings(new).development if h.kind not in kept)
    links = new.development_links + access_links(new)
    new = changed(new, development=added + new.development, development_links=links)
    names = {name for kind in kinds for name in (kind.id, kind.fleet)}
    new = redirect_limits(new, dict.fromkeys(new.limits.development.keys() - names))
    limits = development_limits(new, diluted_tonnes(new) / taylor_rate(new))
    fresh = sorted(limits.keys() - new.limits.development.keys())
    new = changed(new, limits=changed(new.limits, development=limits | new.limits.development))
    return with_development_marked(new, added, fresh)
