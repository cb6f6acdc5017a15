"""The order of integration of each series."""

from cointegrate.engine.checks.orders import integration
from cointegrate.engine.core.sample import Sample
from cointegrate.service.operations.analyze.schema import Integration
from cointegrate.service.operations.data import finite


def orders_of_integration(sample: Sample) -> dict[str, Integration]:
    levels = sample.levels
    found = integration(sample, levels.values[0], thorough=True)
    return {
        name: Integration(
            order=found.orders[i],
            trend="ct" if found.trending[i] else "c",
            adf_p_value=finite(found.adf[i]),
            adf_difference_p_value=finite(found.adf_of_change[i]),
            kpss_p_value=finite(found.kpss[i]),
            d=finite(found.memory[i, 0]),
            d_std_error=finite(found.memory[i, 1]),
        )
        for i, name in enumerate(levels.names)
    }
