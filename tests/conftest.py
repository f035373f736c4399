import pytest

from launcher.build import Build


@pytest.fixture(scope="session")
def simulator():
    return Build().ensure("simulator").simulator


@pytest.fixture(scope="session")
def sanitized_simulator():
    return Build().ensure("sanitized-simulator").sanitized_simulator
