import shutil

import pytest

from tests.homes import put_table, run


@pytest.fixture(scope="session")
def two_years(built):
    def build(home):
        put_table(home, 2000)
        put_table(home, 2001, scale=2)
        run(home, "build")

    return built("two_years", build)


@pytest.fixture
def home(two_years, tmp_path):
    """A copy of a built home: the dataset `mine`, whose 2001 is twice its 2000."""
    return shutil.copytree(two_years, tmp_path / "home")
