"""Other addons import this name from here; the source itself is in sources/."""

from .sources.invoice_source_subscription import DELIVERY

__all__ = ["DELIVERY"]
