from . import invoice_run_wizard
from . import invoice_usage_import
from . import sale_subscription_end_wizard
from . import base_partner_merge_automatic_wizard
