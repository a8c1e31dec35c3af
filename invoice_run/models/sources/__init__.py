from . import account_fiscal_position
from . import account_tax
from . import invoice_source
from . import invoice_source_subscription
from . import invoice_source_client
from . import invoice_source_generic
from . import invoice_source_order
from . import invoice_source_delivery
