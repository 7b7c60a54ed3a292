"""The decompositions of Koopman, Wang and Wei and of Borin and Mancini, and the indicators of trade."""

from assets.factory import world_fact
from etl.facts import exports
from etl.facts.tiva_indicators import tiva_indicators
from etl.facts.trade_indicators import trade_indicators
from expectations import trade as suites

kww = world_fact("fact_kww", exports.kww, group="trade", check=suites.kww)
borin_mancini = world_fact("fact_borin_mancini", exports.borin_mancini, group="trade", check=suites.borin_mancini)
trade = world_fact(
    "fact_indicator", trade_indicators, name="trade_indicators", group="trade", check=suites.trade_indicators
)
tiva = world_fact(
    "fact_indicator", tiva_indicators, name="tiva_indicators", group="trade", check=suites.tiva_indicators
)
