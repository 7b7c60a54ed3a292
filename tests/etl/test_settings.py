import pytest

from etl.errors import InputError
from etl.settings import Settings, load_settings


def test_no_file_gives_the_defaults(tmp_path):
    assert load_settings(tmp_path / "gvcw.toml") == Settings()


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16"])
def test_files_as_editors_save_them(tmp_path, encoding):
    (tmp_path / "gvcw.toml").write_text("[checks]\r\nmax_gap = 0.1\r\n", encoding=encoding, newline="")
    assert load_settings(tmp_path / "gvcw.toml").checks.max_gap == 0.1


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("[innovation]\ndepreciaton = 0.1", "no setting innovation.depreciaton. Did you mean depreciation?"),
        ("[inovation]", "no setting inovation. Did you mean innovation?"),
        ("depreciation = 0.1", "Did you mean innovation.depreciation?"),
        ("[datasets.mine.sectors]\nservice = []", "datasets.mine.sectors.service. Did you mean services?"),
        ("[innovation]\ndepreciation = 15", "innovation.depreciation is 15, but should be less than or equal to 1"),
        ("[chains]\nregions = 'EU27'", "chains.regions is 'EU27', but should be a list"),
        ("[checks\n", "not valid TOML"),
    ],
)
def test_mistakes_are_named(tmp_path, text, message):
    (tmp_path / "gvcw.toml").write_text(text)
    with pytest.raises(InputError) as error:
        load_settings(tmp_path / "gvcw.toml")
    assert message in str(error.value)
