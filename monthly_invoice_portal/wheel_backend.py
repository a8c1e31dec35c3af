"""whool, with the Requires-Python that it leaves out. pip takes a backend only from this folder."""

from manifestoo_core.metadata import ODOO_SERIES_INFO
from manifestoo_core.odoo_series import OdooSeries
from whool.buildapi import *  # noqa: F403

ODOO_SERIES_INFO[OdooSeries.v19_0].python_requires = ">=3.10"
