"""GVC income, fragmentation, offshoring, lengths and smile curves."""

from assets.factory import world_fact
from etl.facts import fragmentation, lengths, offshoring, smile
from expectations import chains as suites

gvc_income = world_fact("fact_gvc_income", fragmentation.gvc_income, group="chains", check=suites.gvc_income)
fragmentation_indicators = world_fact(
    "fact_indicator",
    fragmentation.indicators,
    name="fragmentation_indicators",
    group="chains",
    check=suites.fragmentation,
)
offshoring_indicators = world_fact(
    "fact_indicator", offshoring.indicators, name="offshoring_indicators", group="chains", check=suites.offshoring
)
length_indicators = world_fact(
    "fact_indicator", lengths.indicators, name="length_indicators", group="chains", check=suites.lengths
)
smile_curve = world_fact("fact_smile_curve", smile.curves, group="chains", check=suites.smile_curves)
smile_fit = world_fact("fact_smile_fit", smile.fits, group="chains", check=suites.smile_fits)
