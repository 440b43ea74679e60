"""The hard rules, a module each. Every direct subclass of `Rule` here is applied."""

from importlib import import_module
from pkgutil import iter_modules

from blockplan._model.brief import Brief
from blockplan._rules.drawing import Drawing
from blockplan._rules.rule import Limits, Rule

for _module in iter_modules(__path__):
    import_module(f"{__name__}.{_module.name}")
RULES = sorted((rule_type() for rule_type in Rule.__subclasses__()), key=lambda rule: rule.rank)
COLUMNS = [column for rule in RULES for column in rule.columns]
_ON_OPEN_GROUND = [rule for rule in RULES if rule.on_open_ground]
_ON_PLOTS = [rule for rule in RULES if rule.on_plots]


def rules_of(brief: Brief) -> list[Rule]:
    return _ON_PLOTS if brief.site.plots else _ON_OPEN_GROUND


def wording_of(brief: Brief, index: int) -> list[str]:
    """The rules that bind one entity, in a few words each."""
    return [words for rule in _binding(brief, index) for words in rule.wording(brief, index)]


def limits_of(brief: Brief, index: int, cell_size: float) -> Limits:
    limits = Limits()
    for rule in _binding(brief, index):
        rule.limit(brief, index, cell_size, limits)
    return limits


def misfits_in(drawing: Drawing) -> tuple[str, ...]:
    """The entities that are not fixed, and whose outlines are not of the size that they need."""
    outlines, rules = drawing.movable, rules_of(drawing.brief)
    return tuple(o.entity.name for o in outlines if any(r.is_misfit(drawing, o) for r in rules))


def _binding(brief: Brief, index: int) -> list[Rule]:
    is_set = brief.entities[index].outline is not None
    return [rule for rule in rules_of(brief) if not (is_set and rule.is_about_form)]
