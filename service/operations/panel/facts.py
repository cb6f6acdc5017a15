"""What the outline of any panel answer says about its units."""

from cointegrate.service.operations.facts import facts_of
from cointegrate.service.operations.panel.data import PanelEcho
from cointegrate.service.reports.outline import Section, Table


def panel_facts(result: PanelEcho) -> dict[str, str]:
    size = result.panel
    lengths = f"{size.shortest:,}"
    if size.longest > size.shortest:
        lengths += f" to {size.longest:,}"
    facts = {"Units": f"{size.units:,}, of {lengths} periods"} | facts_of(result)
    return facts | ({"Time effects": "removed"} if result.time_effects else {})


def set_aside_section(result: PanelEcho) -> Section:
    rows = [{"unit": unit, "reason": failure.detail} for unit, failure in result.set_aside.items()]
    return Section("Set aside", tables=[Table("Units that could not be used", rows)], is_detail=True)
