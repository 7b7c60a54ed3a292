import numpy as np
import pytest

from etl.methods.fragmentation import ipf, ipf_parts


def test_the_papers_example_of_german_transport_equipment():
    """Table 1 of Los, Timmer and de Vries (2013), whose shares have three decimals."""
    assert ipf(np.array([0.080, 0.210, 0.711]), np.array([[0.789, 0.132, 0.079]])) == pytest.approx(1.48, abs=0.01)
    assert ipf(np.array([0.049, 0.187, 0.764]), np.array([[0.660, 0.186, 0.154]])) == pytest.approx(1.10, abs=0.005)


def test_a_share_of_zero_or_less_has_no_index_and_shares_like_gdp_have_zero():
    shares = np.array([[0.5, 0.5, 0], [0.7, 0.4, -0.1], [0.2, 0.3, 0.5]])
    assert ipf(np.array([2.0, 3, 5]), shares) == pytest.approx([np.nan, np.nan, 0], nan_ok=True)


def test_a_country_without_gdp_need_not_earn_but_a_negative_gdp_leaves_no_index():
    assert ipf(np.array([1.0, 1, 0]), np.array([[0.8, 0.2, 0]])) == pytest.approx(np.log(1.25))
    assert np.isnan(ipf(np.array([2.0, 1, -1]), np.array([[0.5, 0.3, 0.2]]))).all()


@pytest.mark.parametrize(
    ("region", "empty"), [([1, 0, 0], {"regional", "within_region"}), ([1, 1, 1], {"global", "within_rest"})]
)
def test_a_region_of_one_country_or_of_all_has_empty_parts(region, empty):
    g, s = np.array([0.2, 0.3, 0.5]), np.array([[0.7, 0.2, 0.1]])
    parts = ipf_parts(g, s, np.array([0]), np.array(region, dtype=bool))
    assert {name for name, part in parts.items() if abs(part[0]) < 1e-15} == empty
    assert sum(parts.values()) == pytest.approx(g @ np.log(g / s[0]))
